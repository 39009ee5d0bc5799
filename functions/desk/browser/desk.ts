// The desk's only script. Every page also works without it.

const DOWNLOAD_POLL_INTERVAL_MS = 100;
const MAX_DOWNLOAD_POLLS = 1200;

/** Stops a file that is too large before it is sent, because AWS would refuse the request in English. */
function refuseOversizedFile(input: HTMLInputElement): void {
  const { maxBytes, tooLargeMessage = "" } = input.dataset;
  const isTooLarge = (input.files?.[0]?.size ?? 0) > Number(maxBytes);
  input.setCustomValidity(isTooLarge ? tooLargeMessage : "");
  input.parentElement?.querySelector(".too-large")?.remove();
  if (!isTooLarge) return;
  const alert = Object.assign(document.createElement("p"), { className: "fault too-large", role: "alert" });
  alert.textContent = tooLargeMessage;
  input.after(alert);
}

/** Shows the saved remark of the month that was chosen, unless the clerk has already typed another. */
function showSavedRemark(monthField: HTMLSelectElement): void {
  const panel = monthField.closest<HTMLElement>("[data-remarks]");
  const field = panel?.querySelector<HTMLInputElement>("[name=remark]");
  const shown = panel?.querySelector<HTMLInputElement>("[name=shownRemark]");
  if (!panel || !field || !shown || ![shown.value, ""].includes(field.value)) return;
  const remarks: Record<string, string> = JSON.parse(panel.dataset.remarks ?? "{}");
  shown.value = remarks[monthField.value] ?? "";
  field.value = shown.value;
}

/** Puts the form's attempt into this page's address, so that Back can ask the desk for what was typed. */
function addFormAttemptIdToPageUrl(form: HTMLFormElement): void {
  const attempt = form.querySelector<HTMLInputElement>("[name=attempt]")?.value;
  if (!attempt) return;
  const address = new URL(location.href);
  address.searchParams.delete("done");
  address.searchParams.set("attempt", attempt);
  history.replaceState(null, "", address);
}

/** A page is drawn before its download starts, so it is loaded again once the file has gone and the step is done. */
async function reloadWhenDownloadIsSent(statusUrl: string): Promise<void> {
  // A reload would cancel whatever the clerk has gone on to do.
  let isLeaving = false;
  document.addEventListener("click", ({ target }) => {
    isLeaving ||= target instanceof Element && target.closest("a:not([data-reload-when] a), form") !== null;
  });
  for (let poll = 0; poll < MAX_DOWNLOAD_POLLS && !isLeaving; poll++) {
    await new Promise((resolve) => setTimeout(resolve, DOWNLOAD_POLL_INTERVAL_MS));
    const isSent: unknown = await fetch(statusUrl)
      .then((response) => response.json())
      .catch(() => false);
    if (isSent === true && !isLeaving) return location.reload();
  }
}

document.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.type === "file") refuseOversizedFile(target);
  if (target instanceof HTMLSelectElement) showSavedRemark(target);
});

document.addEventListener("submit", ({ target }) => {
  if (target instanceof HTMLFormElement) addFormAttemptIdToPageUrl(target);
});

// The second click of a double click may land on the next page, where another button has taken the place.
document.addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target instanceof Element) || !event.target.closest("button, a")) return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

// A browser may bring a page back from its memory as it was, although the ledger has changed since.
window.addEventListener("pageshow", ({ persisted }) => {
  if (persisted) location.reload();
});

const downloadStatusUrl = document.querySelector<HTMLElement>("[data-reload-when]")?.dataset.reloadWhen;
if (downloadStatusUrl) reloadWhenDownloadIsSent(downloadStatusUrl);
