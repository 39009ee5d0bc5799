import { expect, onTestFinished } from "vitest";
import { findAccessibilityViolations } from "./browser.ts";
import { createPageActions } from "./page-actions.ts";
import { findUntranslatedText } from "./untranslated-text.ts";

/** Opens one person's browser window on a hosted desk. `sees` also checks that the page is accessible and Japanese. */
export async function openPersonWindow(browser, viewport) {
  const context = await browser.newContext({ viewport });
  onTestFinished(() => context.close());
  const page = await context.newPage();
  const person = Object.assign(createPageActions(page), {
    page,
    field: (label) => page.getByLabel(label, { exact: true }),
    async signIn(address, userName) {
      await page.goto(address);
      await person.press(userName);
    },
    async sees(expected) {
      const text = await person.text();
      expect(text).toMatch(expected);
      const english = findUntranslatedText(text.replace(/\S+@gas\.example/g, ""));
      expect([english, await findAccessibilityViolations(page)]).toEqual([[], []]);
    },
  });
  return person;
}
