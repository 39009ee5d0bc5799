// Makes gencho keep the ledger through libsql, as on Node 20. The stand-in for S3 can still import Node's SQLite.

const { getBuiltinModule } = process;
process.getBuiltinModule = (name) => (name === "node:sqlite" ? undefined : getBuiltinModule(name));
