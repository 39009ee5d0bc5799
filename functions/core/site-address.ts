// The site's address names a folder, but people copy the address of a page from their browser.

const PAGE_NAME_PATTERN = /(?<=(^|[^/])\/)[^/]+\.(s?html?|php|aspx?|jsp|cgi|js)$/i;

function removeQueryAndFragment(address: string): string {
  return address.replace(/[?#].*$/, "");
}

/** Gives the address of the folder that an address names, or that holds the page which it names. It ends in a slash. */
export function toFolderUrl(address: string): string {
  return removeQueryAndFragment(address).replace(PAGE_NAME_PATTERN, "").replace(/\/?$/, "/");
}

/** Finds the page that an address names, unless that is a folder's own index page. */
export function findPageNameInUrl(address: string): string | undefined {
  const page = PAGE_NAME_PATTERN.exec(removeQueryAndFragment(address))?.[0];
  return page && !/^index\./i.test(page) ? page : undefined;
}
