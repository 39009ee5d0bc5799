type Child = Node | string;

/** Builds elements without parsing HTML, so text stays text and Trusted Types are not needed. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | undefined>,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function find<T extends Element>(selector: string, type: new () => T): T {
  const node = document.querySelector(selector);
  if (node instanceof type) return node;
  throw new Error(`The page has no ${selector}.`);
}

/** Replaces a list's choices, and keeps the one that was chosen where it is still there. */
export function offer(select: HTMLSelectElement, choices: { id: string; name: string }[]): void {
  const chosen = select.value;
  if (
    choices.map(({ id, name }) => id + name).join() ===
    [...select.options].map(({ value, text }) => value + text).join()
  )
    return;
  select.replaceChildren(...choices.map(({ id, name }) => new Option(name, id, false, id === chosen)));
}

/** The site's own files, asked for afresh. Their shape is fixed by the code that published them with this script. */
export async function fetchJson<T>(url: string | URL): Promise<T> {
  const response = await fetch(url, { cache: "no-cache", credentials: "omit", signal: AbortSignal.timeout(15_000) });
  if (!response.ok) throw new Error(`${url} gave ${response.status}.`);
  return response.json();
}
