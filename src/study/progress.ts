/** How far some work has come, in any unit. */
export interface Progress {
  done: number;
  total: number;
}

/** Runs long work while showing how far it has come. The CLI passes its progress bar. */
export type WithProgress = <Result>(
  label: string,
  work: (onProgress: (progress: Progress) => void) => Promise<Result>,
) => Promise<Result>;

/** Runs the work, and shows nothing of its progress. */
export const withoutProgress: WithProgress = (_label, work) => work(() => undefined);
