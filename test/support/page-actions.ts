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
    /** Ticks the box of every doubt, and then presses the button. */
    async confirmAndPress(button) {
      for (const box of await page.getByRole("checkbox").all()) await box.check();
      await actions.press(button);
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
      const bytes = Buffer.concat(await (await file.createReadStream()).toArray());
      // The page loads itself again once a step's file has been sent.
      await page.locator("[data-reload-when]").waitFor({ state: "detached" });
      await page.getByRole("main").waitFor();
      await page.waitForLoadState();
      return bytes;
    },
    text: () => page.locator("main").innerText(),
  };
  return actions;
}
