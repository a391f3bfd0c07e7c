import type { Job, Progress, Survey } from '../survey.js';
import { startThread } from './start-thread.js';

export type Report = { progress: Progress } | { result: Survey };

/** Surveys a set on a thread of its own. */
export function runSurvey(job: Job, onProgress?: (progress: Progress) => void): Promise<Survey> {
  return new Promise((resolve, reject) => {
    const thread = startThread('surveyor', job);
    thread.on('message', (report: Report) => {
      if ('progress' in report) onProgress?.(report.progress);
      else resolve(report.result);
    });
    thread.on('error', reject);
    thread.on('exit', () => reject(new Error(`The check of ${job.label} ended with no result.`)));
  });
}
