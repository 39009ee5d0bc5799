import fc from "fast-check";
import { formatIsoDay } from "../model/world.ts";

/** Generates a number with which `pickByIndex` chooses from whatever exists when the step is played. */
export const choiceIndexArbitrary = fc.nat(11);

export const pickByIndex = (list, choice) => list[choice % list.length];

/**
 * Turns steps, given by name, into fast-check commands. A step has a `weight` (how often it is chosen), its random
 * `choices`, and `play`, which returns false where the step did not apply. If only some offices can play it, `needs`
 * names the one of an office's `features` that it needs.
 */
export function toFastCheckCommands(steps, features) {
  return Object.entries(steps)
    .filter(([, { needs }]) => !needs || features.includes(needs))
    .flatMap(([name, { weight = 1, choices = {}, play }]) => {
      const command = fc.record(choices).map((chosen) => ({
        check: () => true,
        toString: () => `${name} ${JSON.stringify(chosen)}`,
        async run(_, simulation) {
          const storyLength = simulation.story.push(`${formatIsoDay(simulation.model.today)}: ${name}`);
          if ((await play(simulation, chosen)) === false) simulation.story.length = storyLength - 1;
          else simulation.tally(`step: ${name}`);
          await simulation.checkTasks();
        },
      }));
      return Array(weight).fill(command);
    });
}

/** Picks an area that has not ended. Returns undefined while a file of the tariff folder is missing. */
export function pickEditableArea(simulation, choice) {
  return simulation.isTariffFileMissing
    ? undefined
    : pickByIndex(
        simulation.areas.filter(({ until }) => until === undefined),
        choice,
      );
}
