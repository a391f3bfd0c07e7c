// The way to answer one question: a button for each choice or number, or a field where the numbers are too many.
import { useState } from 'preact/hooks';
import type { Question } from '../../engine/model/questionnaire.js';
import { locale, say } from '../say.js';

export type QuestionAnswer = string | number;
type RangeQuestion = Extract<Question, { range: unknown }>;

/** This many buttons make three rows, which fit the smallest iPad. */
const MOST_BUTTONS = 24;

interface AnswerFieldProps<Asked = Question> {
  question: Asked;
  chosen: QuestionAnswer | null;
  /** Null while what is typed is not one of the question's numbers. */
  onAnswer: (value: QuestionAnswer | null) => void;
}

/** Shows a button for each of a question's answers, or a number field if its range has too many for buttons. */
export function AnswerField({ question, chosen, onAnswer }: AnswerFieldProps) {
  if ('range' in question && lastStep(question) >= MOST_BUTTONS)
    return <NumberField question={question} chosen={chosen} onAnswer={onAnswer} />;
  const choices: QuestionAnswer[] =
    'range' in question
      ? Array.from({ length: lastStep(question) + 1 }, (_, steps) => numberAt(question, steps))
      : question.choices;
  return (
    <div class={'range' in question ? 'choices numbers' : 'choices'} role="group" aria-label={question.text}>
      {choices.map((choice) => (
        <button key={choice} dir="auto" aria-pressed={choice === chosen} onClick={() => onAnswer(choice)}>
          {typeof choice === 'number' ? formatNumber(choice) : choice}
        </button>
      ))}
    </div>
  );
}

function NumberField({ question, chosen, onAnswer }: AnswerFieldProps<RangeQuestion>) {
  const [typed, setTyped] = useState(String(chosen ?? ''));
  const [min, max] = question.range;
  const stepsTo = (text: string) => Math.round((parseNumber(text) - min) / question.step);
  const nearest = (steps: number) =>
    numberAt(question, Math.max(0, Math.min(lastStep(question), steps || 0)));
  const isAnswer = (text: string) => nearest(stepsTo(text)) === parseNumber(text);
  const take = (text: string) => {
    setTyped(text);
    onAnswer(isAnswer(text) ? parseNumber(text) : null);
  };
  const move = (by: number) => () => take(String(nearest(stepsTo(typed) + by)));
  const wrong = typed !== '' && !isAnswer(typed);
  return (
    <>
      <label for="number" class={wrong ? 'notice' : ''}>
        {say('chooseNumber', { min: formatNumber(min), max: formatNumber(max) })}
        {wrong && ` ${say('inSteps', { step: formatNumber(question.step) })}`}
      </label>
      <div class="number">
        <button aria-label={say('less')} onClick={move(-1)}>
          −
        </button>
        <input
          id="number"
          dir="ltr"
          inputMode="decimal"
          autocomplete="off"
          aria-invalid={wrong}
          value={typed}
          onInput={({ currentTarget }) => take(currentTarget.value)}
        />
        <button aria-label={say('more')} onClick={move(1)}>
          +
        </button>
      </div>
    </>
  );
}

function lastStep({ range: [min, max], step }: RangeQuestion): number {
  return Math.round((max - min) / step);
}

function numberAt({ range: [min], step }: RangeQuestion, steps: number): number {
  return Number((min + steps * step).toFixed(9)) + 0;
}

/** Returns the number that was typed, or NaN. It may have a decimal comma, or Arabic or Persian digits. */
function parseNumber(typed: string): number {
  const plain = typed
    .trim()
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16))
    .replace(/[,٫]/, '.')
    .replace('−', '-');
  // "1,000" may be one or a thousand, but "0,125" can't be misread.
  const ambiguous = /,\d{3}$/.test(typed.trim()) && Math.abs(Number(plain)) >= 1;
  return /^-?(\d+\.?\d*|\.\d+)$/.test(plain) && !ambiguous ? Number(plain) + 0 : NaN;
}

function formatNumber(value: number): string {
  return value.toLocaleString(locale(), { maximumFractionDigits: 9, useGrouping: false });
}
