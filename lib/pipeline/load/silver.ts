import { storedType } from '../column-type.js';
import type { DerivedColumn, Limits, SilverColumn, SilverTable } from '../pipeline.js';
import type { SilverFile } from '../schema/silver.js';
import type { Source } from '../source.js';
import { nameInBronze } from './file-source.js';
import type { Path, YamlFile } from './files.js';
import { unknownName } from './problems.js';
import { bronzeName, usedColumns, valueSpec } from './source-column.js';
import { prepareExpression, type Scope } from './sql.js';

export function withLimits(defaults: Limits, own: SilverFile['limits']): Limits {
  return {
    rejected: own.rejected ?? defaults.rejected,
    shrink: own.shrink ?? defaults.shrink,
    graceRows: own.grace_rows ?? defaults.graceRows,
  };
}

function checkPolicies({ value, report }: YamlFile<SilverFile>): void {
  const taken = new Set(Object.keys(value.columns));
  const claim = (path: Path, name: string): void => {
    if (taken.has(name)) report(path, `the name ${name} is already taken`);
    taken.add(name);
  };
  for (const section of ['columns', 'derived'] as const) {
    for (const [name, column] of Object.entries(value[section])) {
      const hidden = column.policy === 'pseudonymise';
      if (hidden && !column.domain) report([section, name], 'pseudonymise needs a domain');
      if (!hidden && (column.domain || column.unless))
        report([section, name], 'domain and unless go with pseudonymise');
      if (column.policy === 'redact' && column.type !== 'text') report([section, name], 'redact applies to text');
      if (column.policy === 'redact' && value.key.includes(name))
        report([section, name], 'a key cannot be redacted, since different keys would become equal');
      const keepsText = column.policy === 'keep' || column.policy === 'generalise' || column.unless;
      if (column.scan_identifiers !== undefined && !keepsText)
        report([section, name, 'scan_identifiers'], 'goes with keep or generalise, or with unless');
      if (section === 'derived') claim([section, name], name);
    }
  }
  for (const [name, { policy, into, formats, pattern, values, type }] of Object.entries(value.columns)) {
    if ((policy === 'generalise') !== Boolean(into)) report(['columns', name], 'generalise and into go together');
    if (into) claim(['columns', name, 'into'], into.name);
    const misplaced = { formats: !/date|time/.test(type) && formats, ...(type !== 'text' && { pattern, values }) };
    for (const [setting, given] of Object.entries(misplaced)) {
      if (given) report(['columns', name, setting], `does not apply to the type ${type}`);
    }
  }
}

export function buildSilver(
  name: string,
  yaml: YamlFile<SilverFile>,
  source: Source,
  scope: Scope,
  limits: Limits,
): SilverTable {
  const { value, report } = yaml;
  checkPolicies(yaml);
  const lines: Record<string, number> = {};
  const prepare = (path: Path, sql: string, entry = path.join('.')): string => {
    lines[entry] = yaml.lineOf(path);
    return prepareExpression(sql, scope, (message) => report(path, message));
  };
  const derived: DerivedColumn[] = [];
  const columns: SilverColumn[] = [];
  for (const section of ['columns', 'derived'] as const) {
    for (const [columnName, column] of Object.entries(value[section])) {
      const path = [section, columnName];
      const { description, domain, unless, policy } = column;
      const isScanned = (type: string): boolean => type === 'text' && column.scan_identifiers !== false;
      if ('pattern' in column) lines[`${columnName}.pattern`] = yaml.lineOf([...path, 'pattern']);
      if ('sql' in column) {
        const sql = prepare(path, column.sql, columnName);
        derived.push({ name: columnName, type: column.type, sql, policy: column.policy });
      }
      if ('into' in column && column.into) {
        const { sql, ...into } = column.into;
        derived.push({ name: into.name, type: into.type, sql: prepare(path, sql, into.name), policy: 'keep' });
        columns.push({ ...into, type: storedType(into.type), scanned: isScanned(into.type) });
      } else if (domain) {
        columns.push({
          name: columnName,
          type: 'text',
          description,
          pseudonym: { domain, unless: unless && prepare(path, unless, columnName) },
          scanned: unless ? isScanned(column.type) : undefined,
        });
      } else if (policy === 'redact') columns.push({ name: columnName, type: 'text', description, redacted: true });
      else if (policy === 'keep')
        columns.push({ name: columnName, type: storedType(column.type), description, scanned: isScanned(column.type) });
    }
  }
  const stored = columns.map((column) => column.name);
  if (stored.length === 0 && Object.values(value.columns).every(({ policy }) => policy === 'drop'))
    report(['columns'], 'no column reaches silver');
  for (const key of value.key.filter((each) => !stored.includes(each)))
    report(['key'], unknownName('column', key, stored));
  if (value.key.length > 0 && value.duplicates === 'keep')
    report(['duplicates'], 'a table with a key cannot keep them');

  const used = usedColumns(value);
  return {
    layer: 'silver',
    name,
    description: value.description,
    group: value.group,
    inputs: [`bronze_${source.name}`],
    file: yaml.file,
    lines,
    source,
    engine: value.engine,
    sourceColumns: Object.entries(value.columns).map(([columnName, column]) => ({
      name: columnName,
      description: column.description,
      from:
        source.kind === 'files' ? nameInBronze(source, bronzeName(columnName, column)) : bronzeName(columnName, column),
      value: { ...valueSpec(column), errorCells: source.kind === 'files' && used.has(columnName) },
      letterCase: column.case,
      required: column.required || value.key.includes(columnName),
      unreadable: column.unreadable,
      policy: column.policy,
    })),
    derived,
    columns,
    key: value.key,
    duplicates: value.duplicates ?? 'remove',
    comparesSource: value.key.length === 0 && value.duplicates === undefined,
    duplicateKey: value.duplicate_key,
    where: value.where && prepare(['where'], value.where),
    checks: Object.entries(value.checks).map(([checkName, check]) => ({
      ...check,
      name: checkName,
      require: prepare(['checks', checkName], check.require),
    })),
    limits: withLimits(limits, value.limits),
  };
}
