import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

const SITE_TESTS = "test/notice/site/**/*.test.ts";

export default defineConfig({
  test: {
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 240_000,
    hookTimeout: 240_000,
    maxWorkers: 3,
    // Loading the libraries again for each file would take longer than most of the tests.
    isolate: false,
    chaiConfig: { truncateThreshold: 1000 },
    // The many processes that tests start share what the first has compiled.
    env: { AWS_EC2_METADATA_DISABLED: "true", NODE_COMPILE_CACHE: resolve("node_modules/.cache/compiled") },
    projects: [
      {
        extends: true,
        test: { name: "product", include: ["test/**/*.test.ts"], exclude: [SITE_TESTS, "test/windows/**"] },
      },
      // A Node with no SQLite of its own keeps the ledger through libsql.
      {
        extends: true,
        test: {
          name: "with libsql",
          include: ["test/ledger/{table,transfer,migration}.test.ts"],
          setupFiles: ["test/support/hide-node-sqlite.ts"],
        },
      },
      // These share one run of the built command over every sample area. Projects start in the order of their names,
      // and this one is too long to come last.
      { extends: true, test: { name: "pages", include: [SITE_TESTS], globalSetup: ["test/support/sample-site.ts"] } },
    ],
  },
});
