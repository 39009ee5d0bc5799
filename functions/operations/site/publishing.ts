import { labelled } from "../../core/language.ts";
import { reasonOf } from "../../core/refusal.ts";
import { type Press } from "../../notice/press.ts";
import { type Typeface } from "../../notice/typeface.ts";
import { announcer } from "../../publish/message.ts";
import { type PublishReport, publish } from "../../publish/publish.ts";
import { BROWSER_FOLDER, fontFiles, MANIFEST } from "../../runtime/installation.ts";
import { type Stores, type Workspace } from "../workspace.ts";

// The fonts and the PDF library are imported on demand, so that operations which print nothing start quickly.

let typeface: Typeface | undefined;

/** Opened once for the life of the process. */
export async function loadTypeface(): Promise<Typeface> {
  const { Typeface } = await import("../../notice/typeface.ts");
  typeface ??= new Typeface(fontFiles());
  return typeface;
}

export async function loadPress(): Promise<Press> {
  const { Press } = await import("../../notice/press.ts");
  return new Press({ version: MANIFEST.version, browserFolder: BROWSER_FOLDER, typeface: await loadTypeface() });
}

/**
 * Publishes, and on a stack sends the message that the function would have sent for the same work. Files in a folder
 * are easily deleted, and cheap to look for, so there every area is verified. A site that cannot be written is a
 * failure beside what was recorded, and does not hide it.
 */
export async function publishSite(
  workspace: Workspace,
  stores: Stores,
  verify = workspace.storage.verifies,
): Promise<Pick<PublishReport, "filesWritten" | "failures">> {
  const { ledger, site, notifier, siteAddress } = stores;
  const announce = announcer(notifier, siteAddress);
  const publisher = { ledger, site, press: await loadPress(), host: workspace.host, verify, announce };
  try {
    const { filesWritten, failures, unsent } = await publish(publisher);
    return { filesWritten, failures: [...failures, ...unsent] };
  } catch (error) {
    const unwritten = { en: "The site could not be written", ja: "サイトに書き込めませんでした" };
    return { filesWritten: 0, failures: [labelled(unwritten, reasonOf(error))] };
  }
}
