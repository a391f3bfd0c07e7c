// Writes the manual's tables of keys from their declarations: `npm run docs`. A test fails while they are out of date.
// Each table follows a line such as `<!-- keys: timing -->`, which gives its path from a test.
import { readFile, writeFile } from 'node:fs/promises';
import { format, resolveConfig } from 'prettier';
import * as z from 'zod';
import { testKeys } from '../src/engine/config/test-keys.js';
import { editorForms } from '../src/engine/keys/values.js';
import { FRAME_MS } from '../src/engine/model/test.js';

export const KEY_PAGES = [
  'docs/configuration.md',
  'docs/procedures.md',
  'docs/field-and-csf.md',
  'docs/trials.md',
];

/** Returns a schema, and each one that it wraps or passes its value through. */
function layersOf(schema: z.core.$ZodType): z.core.$ZodType[] {
  if (schema instanceof z.ZodPipe) return [schema, ...layersOf(schema.in), ...layersOf(schema.out)];
  if (schema instanceof z.ZodArray) return [schema, ...layersOf(schema.element)];
  const { innerType } = schema._zod.def as { innerType?: z.core.$ZodType };
  return innerType ? [schema, ...layersOf(innerType)] : [schema];
}

function keysOf(schema: z.core.$ZodType): [string, z.ZodType][] {
  const mapping = layersOf(schema).find((layer) => layer instanceof z.ZodObject);
  return Object.entries((mapping?.shape ?? {}) as Record<string, z.ZodType>);
}

/** Returns the path of every mapping in a test, with its keys. The test's own path is "test". */
export function mappingsOf(
  schema: z.core.$ZodType = testKeys,
  path = 'test',
): [string, [string, z.ZodType][]][] {
  const [asList, asMapping] = layersOf(schema).flatMap((layer) => editorForms.get(layer)?.either?.() ?? []);
  // The mapping that may stand in place of a list is named by its first key, as in "conditions.grid".
  if (asList instanceof z.ZodType && asMapping instanceof z.ZodType)
    return [
      ...mappingsOf(asList, path),
      ...mappingsOf(asMapping, `${path}.${keysOf(asMapping)[0]?.[0] ?? ''}`),
    ];
  const keys = keysOf(schema);
  const inner = keys.flatMap(([key, one]) => mappingsOf(one, path === 'test' ? key : `${path}.${key}`));
  return keys.length > 0 ? [[path, keys], ...inner] : [];
}

function defaultText(schema: z.ZodType): string {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodPrefault) return '';
  if (!(schema instanceof z.ZodDefault)) return 'needed';
  const value: unknown = schema.def.defaultValue;
  if (value === FRAME_MS) return '`1 frame`';
  return `\`${typeof value === 'string' && !value.startsWith('#') ? value : JSON.stringify(value)}\``;
}

/** Returns the text of a page of the manual, with its tables of keys brought up to date. */
export async function withKeyTables(page: string): Promise<string> {
  const mappings = new Map(mappingsOf());
  const text = (await readFile(page, 'utf8')).replace(
    /^(<!-- keys: (\S+) -->\n)\n(?:\|.*\n)*/gm,
    (_, marker: string, path: string) => {
      const rows = (mappings.get(path) ?? []).map(
        ([key, one]) => `| \`${key}\` | ${defaultText(one)} | ${one.description ?? ''} |\n`,
      );
      return `${marker}\n| Key | Default | Meaning |\n| - | - | - |\n${rows.join('')}\n`;
    },
  );
  return format(text, { ...(await resolveConfig(page)), filepath: page });
}

if (process.argv.includes('--write'))
  for (const page of KEY_PAGES) await writeFile(page, await withKeyTables(page));
