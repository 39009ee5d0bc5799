import fc from "fast-check";
import { dayOf } from "../model/world.ts";

/** A number that picks one of whatever there is at the time. */
export const any = fc.nat(11);

export const pick = (list, number) => list[number % list.length];

/** By name: how often it is drawn, its choices, and `play`, which returns false where there was nothing to do it to. */
export function commandsOf(steps, isLaptop) {
  return Object.entries(steps)
    .filter(([, { onLaptop }]) => isLaptop || !onLaptop)
    .flatMap(([name, { weight = 1, choices = {}, play }]) => {
      const command = fc.record(choices).map((chosen) => ({
        check: () => true,
        toString: () => `${name} ${JSON.stringify(chosen)}`,
        async run(_, life) {
          const told = life.story.push(`${dayOf(life.model.today)}: ${name}`);
          if ((await play(life, chosen)) === false) life.story.length = told - 1;
          else life.tally(`step: ${name}`);
        },
      }));
      return Array(weight).fill(command);
    });
}

/** An area whose file can be worked on. */
export function openArea(life, number) {
  return life.lacksAFile
    ? undefined
    : pick(
        life.areas.filter(({ until }) => until === undefined),
        number,
      );
}
