import controls from './controls.css';
import frame from './frame.css';
import screens from './screens.css';

/**
 * Adds the panel's rules to the page's stylesheet, until the returned function is called. The security policy
 * forbids a style element, and Safari has constructed stylesheets only from 16.4.
 */
export function addStyles(): () => void {
  const [sheet] = document.styleSheets;
  const index = sheet?.insertRule(`@media all {${frame}${controls}${screens}}`, sheet.cssRules.length) ?? 0;
  return () => sheet?.deleteRule(index);
}
