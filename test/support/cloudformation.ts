import https from "node:https";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { fullDiff, ResourceImpact } from "@aws-cdk/cloudformation-diff";
import { vi } from "vitest";

// What CloudFormation does with a stack's custom resources, after its user guide. CDK's own helper gets the events.

const require = createRequire(import.meta.url);
const HELPER = "custom-resource-handlers/dist/custom-resources/aws-custom-resource-handler/index.js";
const { handler } = require(join(dirname(require.resolve("aws-cdk-lib")), HELPER));

export const EMPTY = { Resources: {} };

const callsIn = ({ Resources }) => Object.keys(Resources).filter((id) => Resources[id].Type === "Custom::AWS");

/** A resource is called by its logical id. */
function resolve(value) {
  if (value["Fn::Join"]) return value["Fn::Join"][1].map(resolve).join(value["Fn::Join"][0]);
  return value.Ref ?? value["Fn::GetAtt"]?.join(".") ?? String(value);
}

/** The helper's answer, which it would put to an address at S3. */
async function send(RequestType, LogicalResourceId, { Properties }, PhysicalResourceId) {
  const ResourceProperties = Object.fromEntries(Object.entries(Properties).map(([key, each]) => [key, resolve(each)]));
  const event = { RequestType, LogicalResourceId, PhysicalResourceId, ResourceProperties };
  let answer: string;
  const spies = [
    vi.spyOn(console, "log").mockImplementation(() => undefined),
    vi.spyOn(https, "request").mockImplementation((_, end) => ({ on() {}, write: (body) => (answer = body), end })),
  ];
  await handler({ ...event, ResponseURL: "https://127.0.0.1/" }, { logStreamName: "log" });
  for (const spy of spies) spy.mockRestore();
  return JSON.parse(answer);
}

export class DeployedStack {
  template = EMPTY;
  physicalIds = new Map();
  /** The custom resources that have failed, and those that have been replaced. */
  failed = [];
  replaced = [];

  /** With `rollsBack`, another resource fails once all of these have been created or updated. */
  async deploy(next, { rollsBack = false } = {}) {
    const [before, after] = rollsBack ? [next, this.template] : [this.template, next];
    await this.createAndUpdate(this.template, next);
    if (rollsBack) await this.createAndUpdate(next, this.template, false);
    // What leaves the stack goes last, and with the properties that it had.
    for (const id of callsIn(before).filter((each) => !after.Resources[each])) {
      const resource = before.Resources[id];
      if (resource.DeletionPolicy !== "Retain") await this.send("Delete", id, resource);
      this.physicalIds.delete(id);
    }
    this.template = after;
    return this;
  }

  async createAndUpdate(from, to, creates = true) {
    for (const id of callsIn(to)) {
      const [old, resource, oldId] = [from.Resources[id], to.Resources[id], this.physicalIds.get(id)];
      if (!old && creates) await this.send("Create", id, resource);
      if (!old || isDeepStrictEqual(old.Properties, resource.Properties)) continue;
      if (!isDeepStrictEqual(old.Properties.ServiceToken, resource.Properties.ServiceToken)) this.failed.push(id);
      await this.send("Update", id, resource);
      if (this.physicalIds.get(id) === oldId) continue;
      this.replaced.push(id);
      await send("Delete", id, old, oldId);
    }
  }

  async send(type, id, resource) {
    const { Status, PhysicalResourceId } = await send(type, id, resource, this.physicalIds.get(id));
    if (Status !== "SUCCESS") this.failed.push(id);
    this.physicalIds.set(id, PhysicalResourceId);
  }
}

/** By AWS's own list of the properties that cannot be changed in place. */
export function changesBetween(from, to) {
  const changes = Object.entries(fullDiff(from, to).resources.changes);
  const having = (...impacts) => changes.filter(([, each]) => impacts.includes(each.changeImpact)).map(([id]) => id);
  const isCustom = (id) => from.Resources[id].Type.startsWith("Custom::");
  return {
    // That list knows nothing of custom resources, which say for themselves whether they are replaced.
    replaced: having(ResourceImpact.WILL_REPLACE, ResourceImpact.MAY_REPLACE).filter((id) => !isCustom(id)),
    dropped: having(ResourceImpact.WILL_DESTROY, ResourceImpact.WILL_ORPHAN),
  };
}
