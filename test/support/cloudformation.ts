import https from "node:https";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { fullDiff, ResourceImpact } from "@aws-cdk/cloudformation-diff";
import { vi } from "vitest";

// Imitates what CloudFormation does with a stack's custom resources, as its user guide describes. The events go to
// CDK's real handler.

const require = createRequire(import.meta.url);
const CUSTOM_RESOURCE_HANDLER_PATH =
  "custom-resource-handlers/dist/custom-resources/aws-custom-resource-handler/index.js";
const { handler } = require(join(dirname(require.resolve("aws-cdk-lib")), CUSTOM_RESOURCE_HANDLER_PATH));

export const EMPTY_TEMPLATE = { Resources: {} };

const listCustomResourceIds = ({ Resources }) =>
  Object.keys(Resources).filter((id) => Resources[id].Type === "Custom::AWS");

/** Turns a template value into text. A reference to a resource becomes that resource's logical id. */
function resolveIntrinsicFunctions(value) {
  if (value["Fn::Join"]) return value["Fn::Join"][1].map(resolveIntrinsicFunctions).join(value["Fn::Join"][0]);
  return value.Ref ?? value["Fn::GetAtt"]?.join(".") ?? String(value);
}

/** Sends one event to CDK's handler, and returns the response that the handler would upload to S3. */
async function invokeCustomResourceHandler(RequestType, LogicalResourceId, { Properties }, PhysicalResourceId) {
  const ResourceProperties = Object.fromEntries(
    Object.entries(Properties).map(([key, each]) => [key, resolveIntrinsicFunctions(each)]),
  );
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

export class MockCloudFormationStack {
  template = EMPTY_TEMPLATE;
  physicalIds = new Map();
  /** The custom resources that have failed, and those that have been replaced. */
  failed = [];
  replaced = [];

  /**
   * Deploys a template. With `rollsBack`, some other resource fails once all custom resources have been created or
   * updated.
   */
  async deploy(next, { rollsBack = false } = {}) {
    const [before, after] = rollsBack ? [next, this.template] : [this.template, next];
    await this.createAndUpdate(this.template, next);
    if (rollsBack) await this.createAndUpdate(next, this.template, false);
    // Resources that leave the stack are deleted last, with the properties that they had.
    for (const id of listCustomResourceIds(before).filter((each) => !after.Resources[each])) {
      const resource = before.Resources[id];
      if (resource.DeletionPolicy !== "Retain") await this.send("Delete", id, resource);
      this.physicalIds.delete(id);
    }
    this.template = after;
    return this;
  }

  async createAndUpdate(from, to, creates = true) {
    for (const id of listCustomResourceIds(to)) {
      const [old, resource, oldId] = [from.Resources[id], to.Resources[id], this.physicalIds.get(id)];
      if (!old && creates) await this.send("Create", id, resource);
      if (!old || isDeepStrictEqual(old.Properties, resource.Properties)) continue;
      if (!isDeepStrictEqual(old.Properties.ServiceToken, resource.Properties.ServiceToken)) this.failed.push(id);
      await this.send("Update", id, resource);
      if (this.physicalIds.get(id) === oldId) continue;
      this.replaced.push(id);
      await invokeCustomResourceHandler("Delete", id, old, oldId);
    }
  }

  async send(type, id, resource) {
    const { Status, PhysicalResourceId } = await invokeCustomResourceHandler(
      type,
      id,
      resource,
      this.physicalIds.get(id),
    );
    if (Status !== "SUCCESS") this.failed.push(id);
    this.physicalIds.set(id, PhysicalResourceId);
  }
}

/** Compares two templates, using AWS's list of the properties that cannot be changed in place. */
export function findReplacedAndDroppedResources(from, to) {
  const changes = Object.entries(fullDiff(from, to).resources.changes);
  const listIdsWithImpact = (...impacts) =>
    changes.filter(([, each]) => impacts.includes(each.changeImpact)).map(([id]) => id);
  const isCustom = (id) => from.Resources[id].Type.startsWith("Custom::");
  return {
    // AWS's list does not cover custom resources, which decide for themselves whether they are replaced.
    replaced: listIdsWithImpact(ResourceImpact.WILL_REPLACE, ResourceImpact.MAY_REPLACE).filter((id) => !isCustom(id)),
    dropped: listIdsWithImpact(ResourceImpact.WILL_DESTROY, ResourceImpact.WILL_ORPHAN),
  };
}
