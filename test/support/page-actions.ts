/**
 * Wraps a browser page in a clerk's actions. `press` clicks a button or link by its label and waits for any job to end,
 * and `choose` picks a file to upload.
 */
export function createPageActions(page) {
  const actions = {
    clicks: 0,
    async press(name) {
      actions.clicks++;
      const options = { name, exact: true };
      const pageLoaded = page.waitForEvent("load", { timeout: 120_000 });
      await page.getByRole("button", options).or(page.getByRole("link", options)).first().click();
      await pageLoaded;
      await page.waitForURL((url) => !url.pathname.startsWith("/jobs/"), { timeout: 120_000 });
    },
    choose: (label, name, buffer) =>
      page.getByLabel(label).setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(buffer) }),
    async download(name) {
      actions.clicks++;
      const [file] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("link", { name }).or(page.getByRole("button", { name })).first().click(),
      ]);
      actions.savedAs = file.suggestedFilename();
      return Buffer.concat(await (await file.createReadStream()).toArray());
    },
    text: () => page.locator("main").innerText(),
  };
  return actions;
}
