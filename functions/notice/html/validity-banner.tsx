import { type VNode } from "preact";
import { type Month } from "../../core/calendar.ts";
import { type AreaLastMonth } from "../../ledger/area-index.ts";
import { formatMeterMonth } from "../japanese-format.ts";
import { renderAreaWidgetJson } from "../json/widget-json.ts";
import { buildAreaEndBanner } from "../view/closed-areas.ts";
import { NoticeBanners } from "./blocks.tsx";

/**
 * The place in which pages.js says that an area's newest prices are out of date, or that the area has ended. It carries
 * the data from which the widget decides the same. Its contents are for a browser that runs no scripts, and so cannot
 * tell the date.
 */
export function OutdatedOrEndedBannerSlot({ newest, end }: { newest: Month; end: AreaLastMonth | undefined }): VNode {
  return (
    <div id="behind" data-area={renderAreaWidgetJson(newest, end)}>
      {end && (end.isPast || end.month <= newest) ? (
        <NoticeBanners banners={[buildAreaEndBanner(end)]} />
      ) : (
        <noscript>
          <p class="note">{`※掲載しているのは、${formatMeterMonth(newest)}までの料金です。検針票の月をお確かめください。`}</p>
        </noscript>
      )}
    </div>
  );
}
