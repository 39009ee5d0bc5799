import { type Month } from "../../core/calendar.ts";
import { present } from "../../core/lists.ts";
import { type Company } from "../../tariff/company.ts";
import { type Section, section, text } from "./blocks.ts";

export function remarkSection({ remarks }: Company, month: Month): Section[] {
  const remark = remarks?.[month];
  return section("remark", "《お知らせ》", remark && text(remark));
}

export function contactSection({ name, contact, homepage }: Company): Section[] {
  if (!contact && !homepage) return [];
  return section(
    "contact",
    "《お問い合わせ》",
    text(present(name, contact).join("　") || "ホームページ"),
    homepage && { ...text(homepage), href: homepage },
  );
}

export function logoPathOf({ logo }: Company): string | undefined {
  return logo && `logo.${logo.type}`;
}

const LEAST_CONTRAST = 4.5;

/** The company's colour draws rules. It colours links and buttons too, if it can be read on the palest background. */
export function themeCss({ colour }: Company): string {
  if (!colour) return "";
  const [red = 0, green = 0, blue = 0] = [1, 3, 5]
    .map((at) => Number.parseInt(colour.slice(at, at + 2), 16) / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  const contrast = 0.92 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05);
  return `:root{--brand:${colour}${contrast >= LEAST_CONTRAST ? `;--accent:${colour}` : ""}}\n`;
}
