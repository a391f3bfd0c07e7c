// Reads logs from our player and from every version of the original app. A damaged log gives all that it holds,
// with a warning for each line that it could not use. Nothing is guessed.
import { SETTINGS_FORMAT } from '../model/test.js';
import { EXIT_TAPPED } from './events.js';
import { readDetection, readObject } from './fields.js';
import { LogLines } from './lines.js';
import { procedureOfTrials } from './original/dialects.js';
import { readBeginning } from './read-beginning.js';
import { addToTrial, beginTrial, isAnswered, verdictOfPress } from './read-trial.js';
import type { LoggedTrial, TestLog } from './test-log.js';

export type { LoggedTrial, Outcome, TestLog } from './test-log.js';

const MAX_WARNINGS = 20;
/** A face may be reported up to this many trials late. */
const LATEST_DETECTION = 500;

/**
 * Returns the log of every test in a text whose lines end in "\n" or "\r\n". Titles and blank lines around the logs are
 * passed over.
 */
export function readLogs(text: string, firstLine = 1): TestLog[] {
  const logs: TestLog[] = [];
  let line = firstLine;
  for (const part of splitAtTests(text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text)) {
    const lines = new LogLines(part, line);
    let reader: TestReader | null = null;
    while (lines.next()) {
      if (lines.id === 'test_begin' || (lines.id === 'next_question' && (reader?.isOver() ?? true))) {
        if (reader) logs.push(reader.finish(part));
        reader = new TestReader(lines);
      }
      reader?.read();
    }
    if (reader) logs.push(reader.finish(part));
    line = lines.number;
  }
  return logs;
}

/**
 * Splits a text just before each `test_begin` line. Such a line may start in the middle of another, when files were
 * joined and the one before it had no final line break.
 */
export function splitAtTests(text: string): string[] {
  const parts: string[] = [];
  let from = 0;
  // The search is for the identifier's end, which starts with a rarer letter and is found in half the time.
  for (let end = text.indexOf('begin|'); end >= 0; end = text.indexOf('begin|', end + 1)) {
    const at = end - '|test_'.length;
    if (at < from || !text.startsWith('|test_', at)) continue;
    const time = /\d{10}(\.\d{3})?$/.exec(text.slice(Math.max(from, at - 14), at));
    if (!time || at - time[0].length === from) continue;
    parts.push(text.slice(from, (from = at - time[0].length)));
  }
  parts.push(text.slice(from));
  return parts;
}

/** Builds one test's log, a line at a time. */
class TestReader {
  private readonly log: TestLog;
  private readonly from: number;
  private readonly format: number;
  private readonly ownRules: boolean;
  private to = 0;
  private lastLine = 0;
  private lastSecond: number;
  private trial: LoggedTrial | null = null;
  /** The trial as it stood at a line that couldn't be read. Later lines are its own only if no question is skipped. */
  private beforeDamage: LoggedTrial | null = null;
  private question = 0;
  /** The trials that a pause has asked about, while it has had no reply. */
  private askedAbout: LoggedTrial[] | null = null;
  private trialsBeforeLastPause = 0;

  constructor(private readonly lines: LogLines) {
    const begun = lines.id === 'test_begin';
    const { test, settings, settingsIntact, provenance, testDamaged, format, ownRules } = readBeginning(
      begun ? lines.data() : '',
    );
    this.from = lines.start;
    this.format = format;
    this.ownRules = ownRules;
    this.lastSecond = lines.seconds;
    this.log = {
      text: '',
      firstLine: lines.number,
      test,
      settings,
      settingsIntact,
      provenance,
      startMs: begun ? Math.round(lines.seconds * 1000) : null,
      endMs: null,
      outcome: 'interrupted',
      error: null,
      trials: [],
      hasHoles: false,
      falseAlarms: 0,
      interruptions: [],
      displayWarnings: [],
      lostSounds: [],
      repeatsStopped: false,
      answers: {},
      warnings: [],
    };
    if (!begun) this.warn('there is no test_begin before this trial, so the settings are unknown');
    else if (!settingsIntact)
      this.warn('test_begin is not valid JSON, so some or all of the settings are unknown');
    if (provenance && provenance.format > SETTINGS_FORMAT)
      this.warn(
        `this log is in format ${provenance.format}, from a newer psypad, so results may be missing or wrong: upgrade psypad`,
      );
    else if (testDamaged) this.warn("psypad.test is damaged, so only the original's keys were read");
  }

  isOver(): boolean {
    return this.log.outcome !== 'interrupted';
  }

  read(): void {
    const { lines, trial } = this;
    if (lines.id === '' && this.isOver()) return;
    this.lastLine = lines.number;
    this.to = lines.end + 1;
    if (lines.id === '') {
      this.warn(`"${lines.whole().slice(0, 40)}" is not a log line, and was left out`);
      this.beforeDamage ??= trial && { ...trial };
      return;
    }
    this.lastSecond = lines.seconds;
    if (lines.id === 'next_question') {
      this.nextQuestion();
      return;
    }
    const result = trial ? addToTrial(trial, lines) : 'other';
    if (result === 'other') this.readBetweenTrials();
    else if (result === 'unreadable') this.warn(`the data of ${lines.id} can't be read`);
    else if (result === 'stray') {
      this.warn(`${lines.id} belongs to no trial, so it was left out, with all up to the next question`);
      this.log.hasHoles = true;
      this.closeTrial();
    }
  }

  finish(text: string): TestLog {
    const { log } = this;
    this.closeTrial();
    if (!this.isOver())
      this.warn('the log is cut short here, before the end of the test', this.lastLine, true);
    if (!this.ownRules) this.inferProcedure();
    log.text = text.slice(this.from, this.to);
    log.endMs = Math.round(this.lastSecond * 1000);
    return log;
  }

  /**
   * Takes the procedure from the original app's keys or from the trials, but only for a test in format 1. A later
   * test's threshold may follow another rule.
   */
  private inferProcedure(): void {
    const { log } = this;
    const isLater = this.format > 1 || log.trials.some((trial) => (trial.condition ?? trial.catch) !== null);
    const procedure = isLater
      ? undefined
      : (log.test.procedure ?? procedureOfTrials(log.trials, log.settings));
    if (procedure !== log.test.procedure) log.test = { ...log.test, procedure };
  }

  private nextQuestion(): void {
    const next = beginTrial(this.lines);
    if (this.askedAbout) this.loseReply();
    const expected = this.question + 1;
    const question = next.question ?? this.question + 1;
    if (question > expected) {
      const lost =
        question - 1 === expected
          ? `question ${expected} is`
          : `questions ${expected} to ${question - 1} are`;
      this.warn(`${lost} missing before this line`, next.line);
      this.log.hasHoles = true;
      if (this.trial && this.beforeDamage) Object.assign(this.trial, this.beforeDamage);
    } else if (
      question < expected &&
      this.trial?.verdict !== 'ignored' &&
      this.trial?.repeated === false &&
      isAnswered(this.trial)
    ) {
      this.warn(
        `question ${question} follows question ${this.question}, so lines may be repeated or out of order`,
        next.line,
      );
      this.log.hasHoles = true;
    }
    const unshown = this.trial?.level === null && this.trial.catch !== 'blank';
    if (this.trial && (!isAnswered(this.trial) || unshown)) {
      const lacking = unshown ? 'stimulus' : 'answer';
      this.warn(`this trial has no ${lacking}, and was not counted`, this.trial.line);
      this.log.hasHoles = true;
    }
    this.closeTrial();
    this.question = question;
    this.trial = next;
    this.log.trials.push(next);
  }

  private closeTrial(): void {
    const { trial } = this;
    const { test } = this.log;
    if (trial) trial.verdict ??= verdictOfPress(trial, test);
    // The log may end just before it says so.
    if (trial?.verdict === 'timeout' && test.task === 'compare') trial.repeated = true;
    this.trial = this.beforeDamage = null;
  }

  /** Reads a line that is no part of a trial. An unknown identifier is passed over, so later versions' logs still read. */
  private readBetweenTrials(): void {
    const { lines, log } = this;
    switch (lines.id) {
      case 'test_paused':
        this.readPause();
        break;
      case 'pause_reply':
        this.readReply();
        break;
      case 'test_finished':
        if (this.askedAbout) this.loseReply();
        if (log.outcome !== 'error') log.outcome = 'finished';
        break;
      case 'exit_test':
      case 'pressed_exit_button':
        if (log.outcome === 'interrupted') log.outcome = 'exited';
        break;
      case 'error':
        log.outcome = 'error';
        log.error = lines.data();
        break;
      case 'false_alarm':
        log.falseAlarms++;
        break;
      case 'display_warning':
        log.displayWarnings.push(lines.data());
        break;
      case 'test_interrupted':
        if (lines.data() !== EXIT_TAPPED) log.interruptions.push(lines.data());
        this.closeTrial();
        break;
      case 'sound_lost':
        log.lostSounds.push(lines.data());
        break;
      case 'repeats_stopped':
        log.repeatsStopped = true;
        break;
      case 'question_answer': {
        const { name, answer } = readObject(lines.data()) ?? {};
        const readable =
          typeof name === 'string' && (typeof answer === 'string' || typeof answer === 'number');
        if (readable) log.answers[name] = answer;
        else if (typeof name === 'string' && answer === null) Reflect.deleteProperty(log.answers, name);
        else this.warn("the data of question_answer can't be read");
        break;
      }
      case 'distance_detection': {
        // A detection arrives late, so it names its own question.
        const { question = -1, face = null } = readDetection(lines.data()) ?? {};
        const trial = log.trials.slice(-LATEST_DETECTION).findLast((asked) => asked.question === question);
        if (trial && face) trial.face = face;
      }
    }
  }

  /** Withdraws the trials that a pause asks about. They stay so if the participant never comes back to reply. */
  private readPause(): void {
    this.closeTrial();
    const { trials } = this.log;
    const { fromQuestion } = readObject(this.lines.data()) ?? {};
    if (typeof fromQuestion !== 'number') {
      this.warn("the data of test_paused can't be read");
      return;
    }
    this.askedAbout = trials
      .slice(this.trialsBeforeLastPause)
      .filter(({ question }) => (question ?? 0) >= fromQuestion);
    this.trialsBeforeLastPause = trials.length;
    for (const trial of this.askedAbout) trial.withdrawn = true;
  }

  private readReply(): void {
    const { askedAbout } = this;
    const reply = this.lines.data();
    if (reply === 'watching') for (const trial of askedAbout ?? []) trial.withdrawn = false;
    else if (reply === 'away' && askedAbout) this.question = (askedAbout[0]?.question ?? 1) - 1;
    else this.loseReply();
    this.askedAbout = null;
  }

  private loseReply(): void {
    this.warn('a pause or its reply is missing before this line, so it is not known which trials count');
    this.log.hasHoles = true;
    this.askedAbout = null;
  }

  private warn(message: string, line = this.lines.number, always = false): void {
    const { warnings } = this.log;
    if (always || warnings.length < MAX_WARNINGS) warnings.push({ line, message });
    else if (warnings.length === MAX_WARNINGS)
      warnings.push({ line, message: 'more faults follow from here' });
  }
}
