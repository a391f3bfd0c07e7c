// A small language for the exact form of some JSON. The player names a test's format in each log, and has no room
// for zod in its script. A form is also plain data, so a test can tell if a frozen one is ever changed.

export type Form =
  | 'string'
  | 'number'
  | 'boolean'
  | { exactly: string | boolean | null }
  | { anyOf: Form[] }
  | { listOf: Form; least: number; most?: number }
  | { recordOf: Form }
  | ObjectForm;

/** An object that has all of the `required` fields, any of the `optional` ones, and no others. */
export interface ObjectForm {
  required: Record<string, Form>;
  optional: Record<string, Form>;
}

/** Tells whether a value has this form. A field whose value is undefined counts as absent, as it is in JSON. */
export function hasForm(value: unknown, form: Form): boolean {
  if (typeof form === 'string') return typeof value === form;
  if ('exactly' in form) return value === form.exactly;
  if ('anyOf' in form) return form.anyOf.some((one) => hasForm(value, one));
  if ('listOf' in form) {
    const { listOf, least, most = Infinity } = form;
    return (
      Array.isArray(value) &&
      value.length >= least &&
      value.length <= most &&
      value.every((item) => hasForm(item, listOf))
    );
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false;
  const fields = new Map(Object.entries(value).filter(([, field]) => field !== undefined));
  if ('recordOf' in form) return [...fields.values()].every((field) => hasForm(field, form.recordOf));
  const known = new Map(Object.entries({ ...form.required, ...form.optional }));
  return (
    Object.keys(form.required).every((name) => fields.has(name)) &&
    [...fields].every(([name, field]) => known.has(name) && hasForm(field, known.get(name) as Form))
  );
}
