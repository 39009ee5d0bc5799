import { prefixWithLabel } from "../../core/localization.ts";
import { describeError } from "../../core/refusal.ts";
import { PrintableTextChecker } from "../../notice/pdf/printable-text.ts";
import { type PdfTypeface } from "../../notice/pdf/typeface.ts";
import { type SiteRenderer } from "../../notice/site-renderer.ts";
import { type SiteSyncResult, syncSiteWithLedger } from "../../publish/publish.ts";
import { createPublicationNotifier } from "../../publish/published-notification.ts";
import { BROWSER_ASSETS_FOLDER, getFontFilePaths, PACKAGE_MANIFEST } from "../../runtime/installation.ts";
import { type OpenedLedgerSiteAndTariffs, type Workspace } from "../workspace.ts";

// The fonts and the PDF library are imported on demand, so that operations which render nothing start quickly.

let cachedTypeface: PdfTypeface | undefined;
let cachedTextChecker: PrintableTextChecker | undefined;

/** Loads the fonts of the notices, once for the life of the process. */
async function loadNoticeTypeface(): Promise<PdfTypeface> {
  const { PdfTypeface } = await import("../../notice/pdf/typeface.ts");
  cachedTypeface ??= new PdfTypeface(getFontFilePaths());
  return cachedTypeface;
}

/**
 * Every character that both fonts have. Only the bundled command has this constant, which lets it check a tariff's text
 * without loading the fonts.
 */
declare const PRINTABLE_CHARACTERS: string | undefined;

export async function loadPrintableTextChecker(): Promise<PrintableTextChecker> {
  if (typeof PRINTABLE_CHARACTERS === "string") {
    cachedTextChecker ??= new PrintableTextChecker((character) => PRINTABLE_CHARACTERS.includes(character));
  }
  return cachedTextChecker ?? (await loadNoticeTypeface()).textChecker;
}

export async function loadSiteRenderer(): Promise<SiteRenderer> {
  const { SiteRenderer } = await import("../../notice/site-renderer.ts");
  return new SiteRenderer({
    version: PACKAGE_MANIFEST.version,
    browserFolder: BROWSER_ASSETS_FOLDER,
    typeface: await loadNoticeTypeface(),
  });
}

/**
 * Makes the site match the ledger. On a stack, it also sends the messages that the publish Lambda would have sent.
 * A local site has every area verified by default, since its files are easily deleted and cheap to check.
 * An error in writing the site is returned as a failure, and not thrown, so that the caller can still report what it
 * recorded.
 */
export async function publishSite(
  workspace: Workspace,
  storage: OpenedLedgerSiteAndTariffs,
  verify = workspace.storage.alwaysVerifies,
): Promise<Pick<SiteSyncResult, "filesWritten" | "failures">> {
  const { ledger, site, notifier, siteAddress, eventTopic } = storage;
  const announce = createPublicationNotifier(notifier, siteAddress);
  const renderer = await loadSiteRenderer();
  const publisher = { ledger, site, renderer, host: workspace.host, verify, announce, eventTopic };
  try {
    const { filesWritten, failures, notificationFailures } = await syncSiteWithLedger(publisher);
    return { filesWritten, failures: [...failures, ...notificationFailures] };
  } catch (error) {
    const heading = { en: "The site could not be written", ja: "サイトに書き込めませんでした" };
    return { filesWritten: 0, failures: [prefixWithLabel(heading, describeError(error))] };
  }
}
