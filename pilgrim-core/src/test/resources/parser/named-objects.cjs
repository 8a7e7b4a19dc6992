// Prints what PostgreSQL's own parser finds in each statement of the file STATEMENTS, in which NUL ends a statement.
// Each gets one line: facts such as "drop s.t", with tabs between them, or "invalid".
const { parse } = require("libpg-query");

const relation = (name) => [name.catalogname, name.schemaname, name.relname].filter(Boolean).join(".");
const parts = (node) =>
  node.String
    ? [node.String.sval]
    : (node.List?.items ?? node.ObjectWithArgs?.objname ?? node.TypeName?.names ?? node).flatMap(parts);
const dotted = (node) => parts(node).join(".");
const PARTS_OF_TABLES = ["OBJECT_TRIGGER", "OBJECT_POLICY", "OBJECT_RULE"];

/** Adds the tables that a query reads and writes. `ctes` has the names that a WITH around it defines. */
function rows(node, facts, ctes = []) {
  if (typeof node !== "object") return;
  const defined = node.withClause?.ctes.map((cte) => cte.CommonTableExpr) ?? [];
  const visible = [...ctes, ...defined.map((cte) => cte.ctename)];
  for (const [key, value] of Object.entries(node)) {
    if (key === "withClause") {
      defined.forEach((cte, i) => rows(cte, facts, value.recursive ? visible : visible.slice(0, ctes.length + i)));
      continue;
    }
    if (key === "RangeVar" && (value.schemaname || !visible.includes(value.relname))) {
      facts.push("read " + relation(value));
    } else if (key === "InsertStmt" || key === "UpdateStmt" || key === "DeleteStmt") {
      facts.push(key.slice(0, 6).toLowerCase() + " " + relation(value.relation));
      if (value.onConflictClause?.action === "ONCONFLICT_UPDATE") facts.push("update " + relation(value.relation));
    } else if (key === "MergeStmt") {
      value.mergeWhenClauses
        .map((when) => when.MergeWhenClause.commandType.slice(4).toLowerCase())
        .filter((verb) => verb !== "nothing")
        .forEach((verb) => facts.push(verb + " " + relation(value.relation)));
    } else if (key === "intoClause") {
      facts.push("create " + relation(value.rel));
    }
    if (key !== "lockingClause") rows(value, facts, visible);
  }
}

function element(node, facts) {
  if (node.ColumnDef?.typeName) facts.push("add-column " + node.ColumnDef.colname);
  if (node.TableLikeClause) facts.push("like " + relation(node.TableLikeClause.relation));
  if (node.Constraint?.pktable) facts.push("reference " + relation(node.Constraint.pktable));
  node.ColumnDef?.constraints?.forEach((constraint) => element(constraint, facts));
}

function action({ subtype, name, def }, facts) {
  if (subtype === "AT_AddColumn" || subtype === "AT_AddConstraint") element(def, facts);
  if (subtype === "AT_DropColumn") facts.push("drop-column " + name);
  if (subtype === "AT_AlterColumnType") facts.push("retype-column " + name);
  if (subtype === "AT_AttachPartition") facts.push("attach " + relation(def.PartitionCmd.name));
  if (subtype === "AT_DetachPartition") facts.push("detach " + relation(def.PartitionCmd.name));
  if (subtype === "AT_AddInherit") facts.push("inherit " + relation(def.RangeVar));
}

function table(s, facts) {
  facts.push("create " + relation(s.relation));
  s.tableElts?.forEach((node) => element(node, facts));
  s.inhRelations?.forEach((node) => facts.push("inherit " + relation(node.RangeVar)));
}

const createsOn = (name, table, facts) => facts.push("create " + (name ?? ""), "on " + relation(table));
const altered = (s) => "alter " + (s.relation ? relation(s.relation) : s.object ? dotted(s.object) : s.subname);

const STATEMENTS = {
  CreateStmt: table,
  CreateForeignTableStmt: (s, facts) => table(s.base, facts),
  CreateTableAsStmt(s, facts) {
    facts.push("create " + relation(s.into.rel));
    s.into.colNames?.forEach((name) => facts.push("add-column " + dotted(name)));
    rows(s.query, facts);
  },
  ViewStmt: (s, facts) => (facts.push("create " + relation(s.view)), rows(s.query, facts)),
  IndexStmt: (s, facts) => createsOn(s.idxname, s.relation, facts),
  CreateTrigStmt: (s, facts) => createsOn(s.trigname, s.relation, facts),
  RuleStmt: (s, facts) => createsOn(s.rulename, s.relation, facts),
  CreatePolicyStmt: (s, facts) => createsOn(s.policy_name, s.table, facts),
  CreateSeqStmt: (s, facts) => facts.push("create " + relation(s.sequence)),
  CompositeTypeStmt: (s, facts) => facts.push("create " + relation(s.typevar)),
  CreateEnumStmt: (s, facts) => facts.push("create " + dotted(s.typeName)),
  CreateRangeStmt: (s, facts) => facts.push("create " + dotted(s.typeName)),
  CreateDomainStmt: (s, facts) => facts.push("create " + dotted(s.domainname)),
  CreateFunctionStmt: (s, facts) => facts.push("create " + dotted(s.funcname)),
  DefineStmt: (s, facts) => facts.push("create " + dotted(s.defnames)),
  CreateSchemaStmt: (s, facts) => facts.push("create " + (s.schemaname ?? s.authrole.rolename)),
  CreateExtensionStmt: (s, facts) => facts.push("create " + s.extname),
  AlterTableStmt: (s, facts) => (facts.push(altered(s)), s.cmds.forEach((cmd) => action(cmd.AlterTableCmd, facts))),
  AlterSeqStmt: (s, facts) => facts.push("alter " + relation(s.sequence)),
  AlterEnumStmt: (s, facts) => facts.push("alter " + dotted(s.typeName)),
  AlterDomainStmt: (s, facts) => facts.push("alter " + dotted(s.typeName)),
  AlterFunctionStmt: (s, facts) => facts.push("alter " + dotted(s.func.objname)),
  AlterTSConfigurationStmt: (s, facts) => facts.push("alter " + dotted(s.cfgname)),
  AlterOwnerStmt: (s, facts) => facts.push(altered(s)),
  AlterObjectSchemaStmt: (s, facts) => facts.push(altered(s), "move " + s.newschema),
  RenameStmt(s, facts) {
    if (PARTS_OF_TABLES.includes(s.renameType)) return facts.push("alter " + s.subname, "rename " + s.newname);
    facts.push(altered(s));
    if (s.renameType === "OBJECT_COLUMN" || s.renameType === "OBJECT_ATTRIBUTE") {
      facts.push(`rename-column ${s.subname} ${s.newname}`);
    } else if (!s.renameType.endsWith("CONSTRAINT")) {
      facts.push("rename " + s.newname);
    }
  },
  DropStmt(s, facts) {
    for (const name of s.objects.map(parts)) {
      if (PARTS_OF_TABLES.includes(s.removeType)) facts.push("drop " + name.pop(), "on " + name.join("."));
      else facts.push("drop " + name.join("."));
    }
    if (s.behavior === "DROP_CASCADE") facts.push("cascade");
  },
  TruncateStmt(s, facts) {
    s.relations.forEach((node) => facts.push("truncate " + relation(node.RangeVar)));
    if (s.behavior === "DROP_CASCADE") facts.push("cascade");
  },
  CopyStmt: (s, facts) =>
    s.relation ? facts.push((s.is_from ? "insert " : "read ") + relation(s.relation)) : rows(s.query, facts),
};
for (const type of ["SelectStmt", "InsertStmt", "UpdateStmt", "DeleteStmt", "MergeStmt"]) {
  STATEMENTS[type] = (s, facts) => rows({ [type]: s }, facts);
}

async function describe(sql) {
  const tree = await parse(sql).catch(() => null);
  if (!tree) return "invalid";
  const facts = tree.stmts.length === 1 ? [] : ["statements " + tree.stmts.length];
  for (const [type, statement] of tree.stmts.flatMap(({ stmt }) => Object.entries(stmt))) {
    STATEMENTS[type]?.(statement, facts);
  }
  return facts.join("\t");
}

(async () => {
  const statements = require("fs").readFileSync(process.env.STATEMENTS, "utf8").split("\0").slice(0, -1);
  for (const sql of statements) console.log(await describe(sql));
})();
