// Screens that most sessions never show load when they are first needed. `loadParts` in updates.ts must name each.
import type { FunctionComponent } from 'preact';
import { useEffect, useState } from 'preact/hooks';

/** Returns a screen that shows nothing until `load` has given the real one. A failure to load goes to its `onError`. */
export function onDemand<Props extends object>(
  load: () => Promise<FunctionComponent<Props>>,
): FunctionComponent<Props & { onError: (error: unknown) => void }> {
  return (props) => {
    const [loaded, setLoaded] = useState<{ Screen: FunctionComponent<Props> } | null>(null);
    useEffect(() => void load().then((Screen) => setLoaded({ Screen }), props.onError), []);
    return loaded && <loaded.Screen {...props} />;
  };
}
