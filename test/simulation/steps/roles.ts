import assert from "node:assert/strict";
import fc from "fast-check";
import { importAvailableFigures } from "../clerk-tasks.ts";
import { CORRECT_DEDUCTION_YEN } from "../model/tariff.ts";
import { formatMonthNumber } from "../model/world.ts";
import { choiceIndexArbitrary, pickEditableArea } from "./step.ts";

async function listHoldCauses(simulation, id, month) {
  const { areas } = await simulation.readAndCheckStatus();
  const held = areas.find(({ area }) => area === id).held.find((each) => each.month === month);
  return held?.holds.map(({ cause }) => cause) ?? [];
}

/** The steps that only a stack with people has. */
export const ROLE_STEPS = {
  "a month is sent back": {
    needs: "roles",
    weight: 4,
    choices: { isAnswered: fc.boolean() },
    async play(simulation, { isAnswered }) {
      const { areas } = await simulation.readAndCheckStatus();
      const canBeSentBack = ({ figures, holds }) => figures && holds.every(({ cause }) => cause !== "sent-back");
      const { area: id, held } = areas.find((each) => each.held.some(canBeSentBack)) ?? {};
      if (!id) return false;
      const { month } = held.find(canBeSentBack);
      const { desk } = simulation.office;
      await desk.applyRequest({ kind: "send-back", only: { [id]: [month] } }, simulation.day);
      await simulation.runGenchoAndCheckSite("run", { repeats: true });
      assert((await listHoldCauses(simulation, id, month)).includes("sent-back"), `${id} ${month} is not sent back`);
      if (!isAnswered) return;
      await desk.applyRequest({ kind: "ask-again", only: { [id]: [month] } }, simulation.day);
      assert(!(await listHoldCauses(simulation, id, month)).includes("sent-back"), `${id} ${month} stays sent back`);
    },
  },
  "an edited file is deployed, and pushed only later": {
    needs: "roles",
    choices: { area: choiceIndexArbitrary },
    async play(simulation, { area: choice }) {
      const { model, office } = simulation;
      const area = pickEditableArea(simulation, choice);
      const month = model.today.month + 3;
      if (!area || month < area.versions[0].from || area.deductions[month] || simulation.pendingWriteFailure)
        return false;
      model.today = { month: model.today.month + 1, day: 28 };
      await importAvailableFigures(simulation);
      const deductions = { ...area.deductions, [month]: CORRECT_DEDUCTION_YEN };
      simulation.addToStory(`  npm run deploy, with a deduction for ${area.id} in ${formatMonthNumber(month)}`);
      simulation.writeAreaFile({ ...area, deductions });
      await office.deployWithoutPush();
      await simulation.runGenchoAndCheckSite("run");
      await simulation.readAndCheckStatus();
      assert(!simulation.site.findNotice(area.id, month), "a month went out without the deduction that was deployed");
      area.deductions = deductions;
      await simulation.deploy();
    },
  },
};
