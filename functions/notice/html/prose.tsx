import { type VNode } from "preact";
import { aroundMeterMonths } from "../view/unbroken.ts";

/** Text in which no line breaks inside a meter month. */
export function Prose({ children }: { children: string }): VNode {
  return (
    <>
      {aroundMeterMonths(children).map((part, index) =>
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
