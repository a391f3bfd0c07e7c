type KeyPath = readonly PropertyKey[];

/** A fault in a test. `keys` lead from the test to the value at fault, and the message follows the test's name. */
export interface TestFault {
  severity: 'error' | 'warning';
  code: string;
  keys: KeyPath;
  message: string;
  hint: string;
}

const fault =
  (severity: TestFault['severity']) =>
  (code: string, keys: KeyPath, message: string, hint: string): TestFault => ({
    severity,
    code,
    keys,
    message,
    hint,
  });

export const error = fault('error');
export const warning = fault('warning');
