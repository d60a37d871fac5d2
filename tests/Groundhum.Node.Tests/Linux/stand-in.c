/* A Raspberry Pi 5's devices, written against the kernel's headers and loaded in place of libc. It answers only the
 * thread that has switched it on; every other call, and every other thread's, goes to libc itself. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <linux/pps.h>
#include <linux/spi/spidev.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define SECOND 1000000000L
#define LINES 54
#define FILES 4096

enum kind { NOT_OURS, OTHER_CHIP, HEADER_CHIP, LINE, PPS, SPI };

struct line {
    char holder[GPIO_MAX_NAME_SIZE];
    __u64 flags;
    int level, writer, buffered;
};

static __thread struct {
    int on, forbidden, interruptions, spi_mode, open_files;
    long now, wall_offset, step_at_fetch, stall, readings, stall_every;
    struct pps_kinfo pps;
    struct line lines[LINES];
    struct { char kind, pin; } files[FILES];
} k;

static int fail(int error) { errno = error; return -1; }
static enum kind kind_of(int fd) { return k.on && fd >= 0 && fd < FILES ? k.files[fd].kind : NOT_OURS; }
static int adopt(int fd, enum kind kind) { k.files[fd].kind = kind; k.open_files++; return fd; }
static int interrupted(void) { return k.on && k.interruptions > 0 && k.interruptions--; }
static int starts(const char *text, const char *with) { return !strncmp(text, with, strlen(with)); }

static int is_zero(const void *bytes, size_t count)
{
    while (count--)
        if (((const char *)bytes)[count]) return 0;
    return 1;
}

int open(const char *path, int flags, ...)
{
    if (!k.on || !starts(path, "/dev/")) return syscall(SYS_openat, AT_FDCWD, path, flags, 0);
    enum kind kind = !strcmp(path, "/dev/gpiochip0") ? OTHER_CHIP
        : !strcmp(path, "/dev/gpiochip4") ? HEADER_CHIP
        : !strcmp(path, "/dev/pps0") ? PPS
        : !strcmp(path, "/dev/spidev0.0") ? SPI : NOT_OURS;
    if (kind == NOT_OURS) return fail(ENOENT);
    if (k.forbidden) return fail(EACCES);
    return adopt(syscall(SYS_openat, AT_FDCWD, "/dev/null", O_RDWR | O_CLOEXEC, 0), kind);
}

int close(int fd)
{
    if (kind_of(fd) == LINE) {
        struct line *line = &k.lines[(int)k.files[fd].pin];
        syscall(SYS_close, line->writer);
        line->holder[0] = 0;
    }
    if (kind_of(fd)) { k.files[fd].kind = NOT_OURS; k.open_files--; }
    return syscall(SYS_close, fd);
}

static int take_line(struct gpio_v2_line_request *request)
{
    struct gpio_v2_line_config *config = &request->config;
    __u64 edges = GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING;
    if (request->num_lines != 1 || request->offsets[0] >= LINES || config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX
        || !is_zero(request->padding, sizeof request->padding) || !is_zero(config->padding, sizeof config->padding)
        || !(config->flags & GPIO_V2_LINE_FLAG_INPUT) == !(config->flags & GPIO_V2_LINE_FLAG_OUTPUT)
        || ((config->flags & edges) && !(config->flags & GPIO_V2_LINE_FLAG_INPUT)))
        return fail(EINVAL);
    struct line *line = &k.lines[request->offsets[0]];
    if (line->holder[0]) return fail(EBUSY);
    memcpy(line->holder, request->consumer, sizeof line->holder);
    line->flags = config->flags;
    line->buffered = request->event_buffer_size ?: 16;
    line->level = !!(config->flags & GPIO_V2_LINE_FLAG_BIAS_PULL_UP);
    for (__u32 i = 0; i < config->num_attrs; i++)
        if (config->attrs[i].attr.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES && (config->attrs[i].mask & 1))
            line->level = config->attrs[i].attr.values & 1;
    int ends[2];
    if (pipe2(ends, O_CLOEXEC)) return -1;
    line->writer = ends[1];
    request->fd = adopt(ends[0], LINE);
    k.files[ends[0]].pin = request->offsets[0];
    return 0;
}

int ioctl(int fd, unsigned long request, void *argument)
{
    enum kind kind = kind_of(fd);
    if (!kind) return syscall(SYS_ioctl, fd, request, argument);
    unsigned command = request;
    if ((kind == HEADER_CHIP || kind == OTHER_CHIP) && command == GPIO_GET_CHIPINFO_IOCTL) {
        struct gpiochip_info *info = argument;
        strcpy(info->label, kind == HEADER_CHIP ? "pinctrl-rp1" : "gpio-brcmstb@107d508500");
        info->lines = LINES;
    } else if (kind == HEADER_CHIP && command == GPIO_V2_GET_LINE_IOCTL) {
        return take_line(argument);
    } else if (kind == HEADER_CHIP && command == GPIO_V2_GET_LINEINFO_IOCTL) {
        struct gpio_v2_line_info *info = argument;
        if (info->offset >= LINES || !is_zero(info->padding, sizeof info->padding)) return fail(EINVAL);
        strcpy(info->consumer, k.lines[info->offset].holder);
    } else if (kind == LINE && command == GPIO_V2_LINE_SET_VALUES_IOCTL) {
        struct gpio_v2_line_values *values = argument;
        struct line *line = &k.lines[(int)k.files[fd].pin];
        if (!(values->mask & 1)) return fail(EINVAL);
        if (!(line->flags & GPIO_V2_LINE_FLAG_OUTPUT)) return fail(EPERM);
        line->level = values->bits & 1;
    } else if (kind == PPS && command == PPS_FETCH) {
        struct pps_fdata *fetch = argument;
        if (!is_zero(&fetch->timeout, sizeof fetch->timeout)) return fail(ETIMEDOUT);
        if (interrupted()) return fail(EINTR);
        fetch->info = k.pps;
        k.wall_offset += k.step_at_fetch;
        k.step_at_fetch = 0;
    } else if (kind == SPI && command == SPI_IOC_WR_MODE) {
        if (*(__u8 *)argument & ~(SPI_CPHA | SPI_CPOL)) return fail(EINVAL);
        k.spi_mode = *(__u8 *)argument;
    } else if (kind == SPI && command == SPI_IOC_MESSAGE(1)) {
        struct spi_ioc_transfer *transfer = argument;
        memcpy((void *)transfer->rx_buf, (void *)transfer->tx_buf, transfer->len);
        return transfer->len;
    } else if (kind != SPI || (command != SPI_IOC_WR_BITS_PER_WORD && command != SPI_IOC_WR_MAX_SPEED_HZ)) {
        return fail(ENOTTY);
    }
    return 0;
}

/* Time is made up: reading a clock takes 20 ns, or longer when the reader is stalled, and waiting takes no time. */
int clock_gettime(clockid_t clock, struct timespec *time)
{
    if (!k.on) return syscall(SYS_clock_gettime, clock, time);
    k.now += 20 + (k.stall_every && ++k.readings % k.stall_every == 0 ? k.stall : 0);
    long now = k.now + (clock == CLOCK_REALTIME ? k.wall_offset : 0);
    *time = (struct timespec){ now / SECOND, now % SECOND };
    return 0;
}

int clock_nanosleep(clockid_t clock, int flags, const struct timespec *time, struct timespec *left)
{
    if (!k.on) return syscall(SYS_clock_nanosleep, clock, flags, time, left) ? errno : 0;
    if (clock != CLOCK_MONOTONIC || time->tv_nsec < 0 || time->tv_nsec >= SECOND) return EINVAL;
    if (interrupted()) return EINTR;
    long until = time->tv_sec * SECOND + time->tv_nsec + (flags & TIMER_ABSTIME ? 0 : k.now);
    if (until > k.now) k.now = until;
    return 0;
}

int ppoll(struct pollfd *fds, nfds_t count, const struct timespec *timeout, const sigset_t *signals)
{
    struct timespec left = k.on ? (struct timespec){ 0, 0 } : *timeout;
    long wait = timeout->tv_sec * SECOND + timeout->tv_nsec;
    if (wait < 0 || timeout->tv_nsec >= SECOND) return fail(EINVAL);
    if (interrupted()) { k.now += wait / 2; return fail(EINTR); }
    int ready = syscall(SYS_ppoll, fds, count, &left, signals, 8);
    if (k.on && !ready) k.now += wait;
    return ready;
}

int sched_setscheduler(pid_t thread, int policy, const struct sched_param *parameters)
{
    if (!k.on) return syscall(SYS_sched_setscheduler, thread, policy, parameters);
    if (thread || policy != (SCHED_FIFO | SCHED_RESET_ON_FORK) || parameters->sched_priority < 1) return fail(EINVAL);
    return k.forbidden ? fail(EPERM) : 0;
}

int mlockall(int flags)
{
    if (!k.on) return syscall(SYS_mlockall, flags);
    return k.forbidden || !(flags & MCL_ONFAULT) ? fail(ENOMEM) : 0;
}

/* What the tests drive it with. Each takes and gives longs, so that one signature serves for all. */
long switch_on(long on)
{
    memset(&k, 0, sizeof k);
    k.on = on;
    k.now = 100 * SECOND;
    k.wall_offset = 1800000000L * SECOND + 987654321;
    strcpy(k.lines[4].holder, "pps@4");
    strcpy(k.lines[8].holder, "spi0 CS0");
    return 0;
}

long swing(long pin, long level, long stamp, long sequence)
{
    struct line *line = &k.lines[pin];
    struct gpio_v2_line_event event = {
        .timestamp_ns = stamp + (line->flags & GPIO_V2_LINE_FLAG_EVENT_CLOCK_REALTIME ? k.wall_offset : 0),
        .id = level ? GPIO_V2_LINE_EVENT_RISING_EDGE : GPIO_V2_LINE_EVENT_FALLING_EDGE,
        .offset = pin, .seqno = sequence, .line_seqno = sequence,
    };
    if (!(line->flags & (level ? GPIO_V2_LINE_FLAG_EDGE_RISING : GPIO_V2_LINE_FLAG_EDGE_FALLING))) return 0;
    return write(line->writer, &event, sizeof event);
}

long pulse(void)
{
    long wall = k.now + k.wall_offset;
    k.pps.assert_sequence++;
    k.pps.assert_tu = (struct pps_ktime){ wall / SECOND, wall % SECOND, 0 };
    return k.now;
}

long step(long by) { return k.wall_offset += by; }
long step_after_fetch(long by) { return k.step_at_fetch = by; }
long stall(long every, long by) { k.stall_every = every; return k.stall = by; }
long interrupt(long times) { return k.interruptions = times; }
long forbid(void) { return k.forbidden = 1; }
long level(long pin) { return k.lines[pin].level; }
long pull_down(long pin) { return !!(k.lines[pin].flags & GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN); }
long buffered(long pin) { return k.lines[pin].buffered; }
long spi_mode(void) { return k.spi_mode; }
long open_files(void) { return k.open_files; }
