// Fills in the variables of a server's URL. https://spec.openapis.org/oas/v3.1.1#server-variable-object
import { own } from '../validation/validation.js';

export interface ServerVariable {
  name: string;
  default?: string;
  enum?: string[];
}

export function fillServerUrl(template: string, variables: ServerVariable[], given: Record<string, unknown>): string {
  return template.replace(/\{([^{}]*)\}/g, (placeholder, name: string, start: number) => {
    const variable = variables.find((each) => each.name === name);
    const refusal = (problem: string) => new TypeError(`The variable ${name} of ${template} ${problem}`);
    const chosen = own(given, name);
    if (chosen === undefined) {
      if (variable?.default === undefined) throw refusal('needs a value');
      return variable.default;
    }
    const value = String(chosen);
    if (variable?.enum) {
      if (!variable.enum.includes(value)) throw refusal(`must be one of: ${variable.enum.join(', ')}`);
      return value;
    }
    // In https://{tenant}.example.com, the value "other.net/" would send credentials to another host.
    const precedesDomain =
      /^[^/]*\/\/[^/]*$/.test(template.slice(0, start)) && /^[^/]*\./.test(template.slice(start + placeholder.length));
    if (precedesDomain && /[/\\?#@]/.test(value)) throw refusal('must not hold / \\ ? # or @');
    return value;
  });
}
