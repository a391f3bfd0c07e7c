// What makes a folder of tables a Psych-DS data set: the names of its files, and its description.
import { COLUMNS, freeHeading } from '../columns.js';
import type { Column, ColumnName } from '../columns.js';
import { ROW_KINDS } from './tables.js';
import type { RowKind } from './tables.js';

export const DESCRIPTION_FILE = 'dataset_description.json';

export interface Dataset {
  name: string;
  description: string;
  columns: ReadonlySet<ColumnName>;
  /** The meaning of each factor's and question's column, by its heading. */
  named: ReadonlyMap<string, string>;
  /** The units of the tests' scales, with null for a test that has none. */
  units: ReadonlySet<string | null>;
}

/**
 * Returns the Psych-DS name of the file for one kind of row. The study's name is cut down to ASCII letters and digits,
 * as a keyword's value may hold nothing else.
 */
export function dataFileName(study: string, kind: RowKind): string {
  const value = study
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .slice(0, 60);
  return `study-${value || 'psypad'}_level-${kind}_data.csv`;
}

/** Tells whether `dataFileName` could have given this name, for any study. */
export function isDataFileName(file: string): boolean {
  return ROW_KINDS.some((kind) => file === dataFileName(/^study-([a-z0-9]+)_/.exec(file)?.[1] ?? '', kind));
}

/** Returns the contents of `dataset_description.json`, with the meaning and unit of every column. */
export function datasetDescription({ name, description, columns, named, units }: Dataset) {
  const [only, ...others] = units;
  const scaleUnit = others.length > 0 ? 'as in the column "unit"' : (only ?? 'level');
  const variable = (heading: string, { meaning, unit }: Column) => ({
    '@type': 'PropertyValue',
    name: heading,
    description: meaning,
    ...(unit && { unitText: unit === 'scale' ? scaleUnit : unit }),
  });
  return {
    '@context': 'https://schema.org',
    '@type': 'Dataset',
    name,
    description,
    variableMeasured: [
      ...[...columns].map((column) => variable(freeHeading(column, [...named.keys()]), COLUMNS[column])),
      ...[...named].map(([heading, meaning]) => variable(heading, { meaning })),
    ],
  };
}
