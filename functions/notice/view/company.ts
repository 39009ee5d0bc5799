import { type Month } from "../../core/calendar.ts";
import { keepTruthy } from "../../core/lists.ts";
import { type CompanyProfile } from "../../tariff/company.ts";
import { createParagraph, createSectionUnlessEmpty, type DocumentSection } from "./document.ts";

// The parts of the site that come from the company's details: its remark, contact details, logo and colour.

export function buildCompanyRemarkSection({ remarks }: CompanyProfile, month: Month): DocumentSection[] {
  const remark = remarks?.[month];
  return createSectionUnlessEmpty("remark", "《お知らせ》", remark && createParagraph(remark));
}

export function buildContactSection({ name, contact, homepage }: CompanyProfile): DocumentSection[] {
  if (!contact && !homepage) return [];
  return createSectionUnlessEmpty(
    "contact",
    "《お問い合わせ》",
    createParagraph(keepTruthy(name, contact).join("　") || "ホームページ"),
    homepage && { ...createParagraph(homepage), href: homepage },
  );
}

export function getLogoFileName({ logo }: CompanyProfile): string | undefined {
  return logo && `logo.${logo.type}`;
}

const MIN_TEXT_CONTRAST_RATIO = 4.5;

/**
 * Renders the CSS variables for the company's colour. The colour is always used for ruled lines. It is also used for
 * links and buttons if its WCAG contrast with the site's pale backgrounds is high enough to read.
 */
export function renderBrandColourCss({ colour }: CompanyProfile): string {
  if (!colour) return "";
  const [red = 0, green = 0, blue = 0] = [1, 3, 5]
    .map((offset) => Number.parseInt(colour.slice(offset, offset + 2), 16) / 255)
    .map((channel) => (channel <= 0.04045 ? channel / 12.92 : ((channel + 0.055) / 1.055) ** 2.4));
  const contrast = 0.92 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05);
  return `:root{--brand:${colour}${contrast >= MIN_TEXT_CONTRAST_RATIO ? `;--accent:${colour}` : ""}}\n`;
}
