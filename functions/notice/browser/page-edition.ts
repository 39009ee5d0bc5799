// A web host that sends no cache headers lets a browser keep a page for days. Each page therefore asks the host for
// itself, and is loaded again if the host has another edition.

function getPageGeneratorStamp(page: Document): string | undefined {
  return page.querySelector<HTMLMetaElement>("meta[name=gencho-edition]")?.content;
}

export async function reloadIfPageIsOutdated(): Promise<void> {
  try {
    const response = await fetch(location.href, { cache: "no-cache", signal: AbortSignal.timeout(15_000) });
    if (!response.ok) return;
    const newest = getPageGeneratorStamp(new DOMParser().parseFromString(await response.text(), "text/html"));
    // A cache on the way may keep answering with the old page, so each edition is tried only once.
    if (!newest || newest === getPageGeneratorStamp(document) || newest === history.state?.triedEdition) return;
    history.replaceState({ triedEdition: newest }, "");
    location.reload();
  } catch {
    // A reader who is offline keeps the page that she has.
  }
}
