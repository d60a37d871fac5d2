/** Strings become text nodes, so nothing that a user or a node sends can become markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function find<Found extends HTMLElement>(selector: string): Found {
  const found = document.querySelector<Found>(selector);
  if (!found) {
    throw new Error(`The page has no ${selector}.`);
  }
  return found;
}

export function listWarnings(list: HTMLElement, warnings: { message: string }[]): void {
  list.replaceChildren(...warnings.map((warning) => element("li", "", warning.message)));
}

export interface View<Item> {
  readonly root: HTMLElement;
  show(item: Item): void;
}

/** Keeps one view for each item in a container, so that charts are updated and not built again. */
export function viewList<Item>(container: HTMLElement, key: (item: Item) => string, make: () => View<Item>) {
  let views = new Map<string, View<Item>>();
  return (items: Item[]): void => {
    const before = views;
    views = new Map(items.map((item) => [key(item), before.get(key(item)) ?? make()]));
    if ([...views.keys()].join() !== [...before.keys()].join()) {
      container.replaceChildren(...[...views.values()].map((view) => view.root));
    }
    items.forEach((item) => views.get(key(item))?.show(item));
  };
}
