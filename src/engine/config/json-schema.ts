// The JSON Schemas that let an editor complete and check a study's YAML.
import * as z from 'zod';
import { editorForms } from '../keys/values.js';
import { participantSchema } from './participant-keys.js';
import { studySchema } from './study-file.js';

type Schema = z.core.JSONSchema.JSONSchema;

/** Returns the JSON Schema of a participant file, in which a test may `use` a shared one. */
export function participantJsonSchema(): object {
  return { title: 'psypad participant file', ...withSharedTests(jsonSchemaOf(participantSchema)) };
}

/** Returns the JSON Schema of study.yaml, in which a shared test may `use` another. */
export function studyJsonSchema(): object {
  return { title: 'psypad study file', ...withSharedTests(jsonSchemaOf(studySchema)) };
}

/** Changes a file's schema in place, so that each of its tests may have `use`. */
function withSharedTests(schema: Schema): Schema {
  const [list] = (schema.properties?.tests as Schema).anyOf ?? [];
  if (list) list.items = withUse(list.items as Schema);
  return schema;
}

/**
 * Returns the JSON Schema of what an editor should accept for these keys, with their short forms and other spellings.
 */
export function jsonSchemaOf(keys: z.ZodType): Schema {
  return z.toJSONSchema(keys, {
    io: 'input',
    target: 'draft-7',
    override: ({ zodSchema, jsonSchema }) => {
      const { either, or, ...forms } = editorForms.get(zodSchema) ?? {};
      const instead = either
        ? { anyOf: jsonSchemaOf(z.union(either() as z.ZodType[])).anyOf }
        : forms.instead;
      const { description, ...full } = jsonSchema;
      if (full.properties?.color) full.properties.colour = full.properties.color;
      // zod takes any value with a short form to be optional.
      if (full.properties?.buttons && !full.properties.questions)
        jsonSchema.required = [...new Set([...(full.required ?? []), 'buttons'])];
      if (!instead && (!or || full.anyOf?.some((form) => form === or))) return;
      for (const key of Object.keys(full)) Reflect.deleteProperty(jsonSchema, key);
      Object.assign(jsonSchema, instead ?? { anyOf: [full, or] }, description ? { description } : {});
    },
  });
}

/** Returns the schema of a test that must give every key that it needs, unless it uses a shared test. */
function withUse(test: Schema): Schema {
  const use: Schema = {
    type: ['string', 'number'],
    description: 'A shared test of study.yaml. Other keys change it.',
  };
  const besideRecipe = withOptionalRange(test);
  const changes = asChanges(besideRecipe);
  return {
    ...changes,
    properties: { use, ...changes.properties },
    if: { required: ['use'] },
    else: { if: { required: ['recipe'] }, then: besideRecipe, else: test },
  };
}

/** Returns a schema in which no mapping needs its `min` or `max`, since a recipe gives those. */
function withOptionalRange(schema: Schema): Schema {
  const { properties, items, anyOf, required } = schema;
  const inner = Object.entries((properties ?? {}) as Record<string, Schema>);
  return {
    ...schema,
    ...(required && { required: required.filter((key) => key !== 'min' && key !== 'max') }),
    ...(properties && {
      properties: Object.fromEntries(inner.map(([key, one]) => [key, withOptionalRange(one)])),
    }),
    ...(items && { items: withOptionalRange(items as Schema) }),
    ...(anyOf && { anyOf: anyOf.map(withOptionalRange) }),
  };
}

/** Returns a schema in which any key of a mapping may be left out, or taken away with null. Lists are given whole. */
function asChanges(schema: Schema): Schema {
  if (schema.anyOf) return { ...schema, anyOf: schema.anyOf.map(asChanges) };
  if (!schema.properties) return schema;
  const properties = Object.entries(schema.properties as Record<string, Schema>).map(
    ([key, value]): [string, Schema] => [
      key,
      { description: value.description, anyOf: [asChanges(value), { type: 'null' }] },
    ],
  );
  return { ...schema, required: undefined, properties: Object.fromEntries(properties) };
}
