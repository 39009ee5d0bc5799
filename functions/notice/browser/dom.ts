import { splitAroundMeterMonths } from "../view/unbroken-text.ts";

type DomChild = Node | string;

/**
 * Creates an element with its attributes and children. No HTML is parsed, so text cannot become markup, and a page that
 * enforces Trusted Types needs no policy.
 */
export function createDomElement<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Record<string, string | undefined>,
  ...children: DomChild[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function renderTextWithUnbrokenMonths(text: string): DomChild[] {
  return splitAroundMeterMonths(text).map((part, index) =>
    index % 2 === 0 ? part : createDomElement("span", { class: "whole" }, part),
  );
}

/** Returns the first element that matches the selector. Throws if there is none, or if it is not of the given type. */
export function requireDomElement<T extends Element>(selector: string, type: new () => T): T {
  const node = document.querySelector(selector);
  if (node instanceof type) return node;
  throw new Error(`The page has no ${selector}.`);
}

/** Replaces the options of a drop-down list, and keeps the selected option if it is still among them. */
export function setSelectOptions(select: HTMLSelectElement, choices: { id: string; name: string }[]): void {
  const selectedId = select.value;
  if (
    choices.map(({ id, name }) => id + name).join() ===
    [...select.options].map(({ value, text }) => value + text).join()
  )
    return;
  select.replaceChildren(...choices.map(({ id, name }) => new Option(name, id, false, id === selectedId)));
}

/**
 * Fetches one of the site's own JSON files, revalidating any cached copy. The result is not validated, because the same
 * release of gencho published both the file and this script.
 */
export async function fetchJson<T>(url: string | URL): Promise<T> {
  const response = await fetch(url, { cache: "no-cache", credentials: "omit", signal: AbortSignal.timeout(15_000) });
  if (!response.ok) throw new Error(`${url} gave ${response.status}.`);
  return response.json();
}
