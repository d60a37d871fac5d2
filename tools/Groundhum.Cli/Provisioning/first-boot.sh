#!/bin/sh
# Makes a Raspberry Pi a Groundhum node. systemd runs this at each boot until it has succeeded.
# It holds no user's text: that stays in the files beside it.
set -eu
root=${GROUNDHUM_ROOT:-}
boot=$root/boot/firmware
here=$boot/groundhum
unit=$here/groundhum-node.service
exec >>"$here/first-boot.log" 2>&1
trap sync EXIT

# A node that records without one of these is better than one that does not start.
try() { "$@" || echo "warning: failed: $*"; }

user=$(sed -n 's/^User=//p' "$unit")
program=$(sed -n 's/^ExecStart=\([^ ]*\).*/\1/p' "$unit")
id "$user" >/dev/null 2>&1 ||
  useradd --system --user-group --home-dir /var/lib/groundhum-node --shell /usr/sbin/nologin "$user"
for group in spi i2c gpio dialout $(sed -n 's/^SupplementaryGroups=//p' "$unit"); do
  groupadd --force --system "$group"
  usermod --append --groups "$group" "$user"
done
mkdir -p "$root/var/lib/groundhum-node" "$root/etc/modules-load.d"
chown "$user:" "$root/var/lib/groundhum-node"
echo i2c-dev >"$root/etc/modules-load.d/groundhum.conf"

if [ -f "$here/groundhum-node" ]; then
  install -D -m 755 "$here/groundhum-node" "$root$program"
elif [ ! -x "$root$program" ]; then
  echo "warning: nothing records until the program is put at $program"
fi
install -D -m 644 "$unit" "$root/etc/systemd/system/groundhum-node.service"
systemctl enable groundhum-node.service

# Without this, a node that stops on a low battery could not turn the board off.
mkdir -p "$root/etc/polkit-1/rules.d"
cat >"$root/etc/polkit-1/rules.d/50-groundhum.rules" <<RULE
polkit.addRule(function (action, subject) {
  var login = "org.freedesktop.login1.";
  var isPowerOff = action.id === login + "power-off" || action.id === login + "power-off-multiple-sessions";
  return isPowerOff && subject.user === "$user" ? polkit.Result.YES : null;
});
RULE

if [ -f "$here/wifi.nmconnection" ]; then
  # NetworkManager passes over a profile that others can read.
  install -D -m 600 "$here/wifi.nmconnection" "$root/etc/NetworkManager/system-connections/groundhum.nmconnection"
fi
if [ -s "$here/country" ]; then
  try raspi-config nonint do_wifi_country "$(cat "$here/country")"
fi

# The radio is blocked on a fresh card, and NetworkManager is not running yet to be asked.
try rfkill unblock wifi
for saved in "$root"/var/lib/systemd/rfkill/*:wlan; do
  [ ! -f "$saved" ] || echo 0 >"$saved"
done
state=$root/var/lib/NetworkManager/NetworkManager.state
[ ! -f "$state" ] || sed -i 's/^WirelessEnabled=.*/WirelessEnabled=true/' "$state"

# A time daemon would change the rate of the clock that times the samples.
systemctl mask systemd-timesyncd.service chrony.service ntpsec.service
try systemctl disable hciuart.service
sync

# What Raspberry Pi Imager was asked to set up, such as a login. Its hook in cmdline.txt gave way to ours.
if [ -f "$here/run-imager-step" ] && [ -f "$boot/firstrun.sh" ]; then
  try bash "$boot/firstrun.sh"
  rm -f "$boot/firstrun.sh"
fi

sed -E 's/ systemd\.(run=|run_success_action=|unit=kernel-command-line)[^ ]*//g' "$boot/cmdline.txt" >"$here/cmdline"
sync
mv "$here/cmdline" "$boot/cmdline.txt"
rm -f "$here/wifi.nmconnection" "$here/run-imager-step"
echo "done"
