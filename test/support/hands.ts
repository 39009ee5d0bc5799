/** The clerk's hands: she presses what a page says, and waits for the work to end. */
export function handsOn(page) {
  const hands = {
    clicks: 0,
    async press(name) {
      hands.clicks++;
      const options = { name, exact: true };
      const before = page.waitForEvent("load", { timeout: 120_000 });
      await page.getByRole("button", options).or(page.getByRole("link", options)).first().click();
      await before;
      await page.waitForURL((url) => !url.pathname.startsWith("/jobs/"), { timeout: 120_000 });
    },
    choose: (label, name, buffer) =>
      page.getByLabel(label).setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(buffer) }),
    async download(name) {
      hands.clicks++;
      const [file] = await Promise.all([
        page.waitForEvent("download"),
        page.getByRole("link", { name }).or(page.getByRole("button", { name })).first().click(),
      ]);
      hands.savedAs = file.suggestedFilename();
      return Buffer.concat(await (await file.createReadStream()).toArray());
    },
    text: () => page.locator("main").innerText(),
  };
  return hands;
}
