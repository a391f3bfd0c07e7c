import { Box, render, Text, useApp, useInput, useStdout } from 'ink';
import { useEffect, useState } from 'react';
import type { ReactNode } from 'react';
import { UserError } from '../../../engine/problem.js';
import { terminalWidth } from '../../terminal/fitted-table.js';
import { withoutControlCodes, outColors } from '../../terminal/output.js';
import { DAY_MARKS, statusText } from './status-text.js';
import type { StudyStatus } from './status.js';

const REFRESH_MS = 2000;

const MARK_COLORS = new Map([
  [DAY_MARKS.done, outColors.green],
  [DAY_MARKS.partial, outColors.yellow],
  [DAY_MARKS.missed, outColors.red],
  [DAY_MARKS.free, outColors.dim],
]);

interface WatchProps {
  first: StudyStatus;
  refresh: () => Promise<StudyStatus>;
}

/**
 * Shows the status, and refreshes it until q or Ctrl-C is pressed. If the daemon stops answering, the last status stays
 * on screen with the reason.
 */
export async function watchStatus(props: WatchProps): Promise<void> {
  await render(<Watch {...props} />).waitUntilExit();
}

function Watch({ first, refresh }: WatchProps): ReactNode {
  const { exit } = useApp();
  const [status, setStatus] = useState(first);
  const [failure, setFailure] = useState<string | null>(null);

  useEffect(() => {
    let timer: NodeJS.Timeout | undefined;
    let watching = true;
    const later = () => {
      if (watching) timer = setTimeout(() => void update().finally(later), REFRESH_MS);
    };
    const update = async () => {
      try {
        setStatus(await refresh());
        setFailure(null);
      } catch (error) {
        if (error instanceof UserError) setFailure(error.message);
        else exit(error);
      }
    };
    later();
    return () => {
      watching = false;
      clearTimeout(timer);
    };
  }, [refresh, exit]);

  const updated = `Updated ${new Date(status.at).toTimeString().slice(0, 8)}`;
  const footer = failure
    ? outColors.red(`${updated}. ${withoutControlCodes(failure)}`)
    : outColors.dim(updated);
  return (
    <Scroller lines={withoutControlCodes(statusText(status, terminalWidth())).split('\n')} footer={footer} />
  );
}

/**
 * Shows lines of text above a footer. The first line stays in place, and the rest scroll if the terminal is too short.
 */
function Scroller({
  lines: [heading = '', ...lines],
  footer,
}: {
  lines: string[];
  footer: string;
}): ReactNode {
  const { exit } = useApp();
  const room = Math.max((useStdout().stdout.rows || 24) - 4, 1);
  const furthest = Math.max(lines.length - room, 0);
  const [scrolled, setScrolled] = useState(0);
  const top = Math.min(scrolled, furthest);

  useInput(
    (input, key) => {
      if (input === 'q' || key.escape) exit();
      const step =
        Number(key.downArrow) - Number(key.upArrow) + room * (Number(key.pageDown) - Number(key.pageUp));
      setScrolled((before) => Math.min(Math.max(before + step, 0), furthest));
    },
    { isActive: process.stdin.isTTY || false },
  );

  const shown = lines
    .slice(top, top + room)
    .map((line) => line.replace(/\P{ASCII}/gu, (mark) => MARK_COLORS.get(mark)?.(mark) ?? mark));
  const keys = `${furthest > 0 ? `↑↓ scroll (${top + shown.length} of ${lines.length}), ` : ''}q quits`;
  return (
    <Box flexDirection="column">
      {[outColors.bold(heading), ...shown, '', `${footer}  ${outColors.dim(keys)}`].map((line, row) => (
        <Text key={row} wrap="truncate-end">
          {line || ' '}
        </Text>
      ))}
    </Box>
  );
}
