import { type VNode } from "preact";
import { splitAroundFigures, splitAroundMeterMonths } from "../view/unbroken-text.ts";

/** Shows text so that no line break falls inside a meter month, such as "2024年11月検針分". */
export function TextWithUnbrokenMonths({ children }: { children: string }): VNode {
  return renderUnbrokenParts(splitAroundMeterMonths(children));
}

/** Shows a cell's text so that no line break falls inside a month or a figure, however narrow its column is. */
export function TextWithUnbrokenFigures({ children }: { children: string }): VNode {
  return renderUnbrokenParts(splitAroundFigures(children));
}

function renderUnbrokenParts(parts: readonly string[]): VNode {
  return (
    <>
      {parts.map((part, index) =>
        index % 2 === 0 ? (
          part
        ) : (
          <span key={index} class="whole">
            {part}
          </span>
        ),
      )}
    </>
  );
}
