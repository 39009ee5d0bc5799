import { type VNode } from "preact";
import { splitAroundMeterMonths } from "../view/meter-month-text.ts";

/** Shows text so that no line break falls inside a meter month, such as "2024年11月検針分". */
export function TextWithUnbrokenMonths({ children }: { children: string }): VNode {
  return (
    <>
      {splitAroundMeterMonths(children).map((part, index) =>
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
