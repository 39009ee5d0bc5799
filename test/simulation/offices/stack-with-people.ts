import assert from "node:assert/strict";
import { join } from "node:path";
import { startLocalStack } from "../../local-stack/local-stack.ts";
import { APPROVER, CLERK, signInToDesk } from "../../support/hosted-desk.ts";
import { DeskUser } from "./desk.ts";
import { MockAwsOffice } from "./stack.ts";

/**
 * Runs gencho as a stack with people, from its real template and under its own policies. The clerk and the approver
 * work at the hosted desk. The engineer keeps the tariff files in a folder, which he pulls and pushes.
 */
export class HostedDeskOffice extends MockAwsOffice {
  hasRoles = true;
  desk = new DeskUser((role, today) => this.signIn(role, today), { hasRoles: true });
  visitors = new Map();

  constructor(root, estat) {
    super();
    Object.assign(this, { root, estat, tariffs: join(root, "tariffs") });
  }

  /** Deploys the stack the first time, and afterwards pulls and pushes the folder. */
  async deploy(today) {
    if (!this.stack) return this.startStack(today);
    for (const name of ["pull", "push"]) {
      const { json, err } = await this.runCommand([name], { today });
      assert(json, `${name} was refused: ${err}`);
    }
  }

  async startStack(today) {
    const estatUrl = this.estat.env.GENCHO_ESTAT_URL;
    this.stack = await startLocalStack({ tariffs: this.tariffs, language: "en", today, estatUrl });
    this.stack.intercept = (call) => this.decideWriteAnswer(call);
    this.aws = this.stack.aws;
    this.siteBucket = this.stack.deployment.siteBucket;
    Object.assign(process.env, this.stack.env);
  }

  deployWithoutPush() {
    return this.stack.deploy();
  }

  async signIn(role, today) {
    this.stack.setToday(today);
    const key = `${role} ${today}`;
    if (!this.visitors.has(key))
      this.visitors.set(key, await signInToDesk(this.stack, role === "clerk" ? CLERK : APPROVER));
    return this.visitors.get(key);
  }

  makeChange(args, callOptions) {
    return this.desk.runAtDeskOrWithCommand(args, callOptions, (...call) => this.runCommand(...call));
  }

  async invoke(event, today, times = 1) {
    this.stack.setToday(today);
    const [result] = await Promise.all(Array.from({ length: times }, () => this.runAdjustThenPublish(event)));
    assert.deepEqual(this.stack.deniedCalls, [], "a function's role lacks a permission");
    return result;
  }

  adjust = (event) => this.invokeFunction("adjust", event);
  publish = (event) => this.invokeFunction("publish", event);

  async invokeFunction(name, event) {
    const { result, error } = await this.stack.lambdas.invoke(name, event);
    if (error) throw new Error(error);
    return result;
  }

  close() {
    return this.stack?.close();
  }
}
