// encoding/json ignores a tag whose name it does not allow, and sends the field under its Go name. A struct with such
// a name gets an alias in the tag, and methods that swap the alias for the real name.
import { marked, unmarked } from './marks.js';

const ALIAS_PREFIX = 'alias:';

/** What `isValidTag` in encoding/json allows. Newer letters, which an older Go does not know, are mostly astral. */
const VALID_NAME = /^(?:[!#$%&()*+\-./:;<=>?@[\]^_{|}~ ]|(?=[\0-\uffff])[\p{L}\p{Nd}])+$/u;

const TAGGED_FIELD = /^(\t+\w+ +\S+ +)`json:"([^",\n]*)(,omitempty)?"`$/gm;
const STRUCT = /^type (\w+) struct \{\n(?:\t.*\n)*\}\n/gm;
const DISCRIMINATOR_PROBE = /^(\tvar probe struct \{\n.*\n\t\}\n\tif err := )json\.Unmarshal\(data, &probe\)/gm;

const HELPERS = `
// marshalAliased encodes a struct, and gives each aliased field its name on the wire.
func marshalAliased(value any, names map[string]string) ([]byte, error) {
	var fields map[string]json.RawMessage
	if err := reencode(value, &fields); err != nil {
		return nil, err
	}
	wire := map[string]json.RawMessage{}
	for key, field := range fields {
		if name, ok := names[key]; ok {
			key = name
		}
		wire[key] = field
	}
	return json.Marshal(wire)
}

// unmarshalAliased decodes into a struct, and fills each aliased field from its name on the wire.
func unmarshalAliased(data []byte, target any, names map[string]string) error {
	var wire map[string]json.RawMessage
	if err := json.Unmarshal(data, &wire); err != nil {
		return err
	}
	fields := map[string]json.RawMessage{}
	for key, field := range wire {
		if !strings.HasPrefix(strings.ToLower(key), "${ALIAS_PREFIX}") {
			fields[key] = field
		}
	}
	for alias, name := range names {
		if field, ok := wire[name]; ok {
			fields[alias] = field
		}
	}
	return reencode(fields, target)
}
`;

/** The fields with tags that Go accepts and, if any needed an alias, a Go map from each alias to its name. */
function withAliases(fields: string): { code: string; names?: string } {
  const entries: string[] = [];
  const code = fields.replace(TAGGED_FIELD, (_, start: string, key: string, options = '') => {
    const name = unmarked(key);
    // A lone "-" would leave the field out.
    if (name === '-') return `${start}\`json:"-${options || ','}"\``;
    if (VALID_NAME.test(name) && !name.toLowerCase().startsWith(ALIAS_PREFIX)) {
      return `${start}\`json:"${name}${options}"\``;
    }
    const alias = ALIAS_PREFIX + (entries.length + 1);
    entries.push(`"${alias}": "${marked(name)}"`);
    return `${start}\`json:"${alias}${options}"\``;
  });
  return { code, names: entries.length > 0 ? `map[string]string{${entries.join(', ')}}` : undefined };
}

function aliasMethods(type: string, names: string): string {
  return `
var wireNamesOf${type} = ${names}

// MarshalJSON writes the names that a struct tag cannot hold.
func (value ${type}) MarshalJSON() ([]byte, error) {
	type plain ${type}
	return marshalAliased(plain(value), wireNamesOf${type})
}

// UnmarshalJSON reads the names that a struct tag cannot hold.
func (value *${type}) UnmarshalJSON(data []byte) error {
	type plain ${type}
	return unmarshalAliased(data, (*plain)(value), wireNamesOf${type})
}
`;
}

export function mendJsonTags(client: string): string {
  let hasAliases = false;
  const mended = client
    .replace(STRUCT, (struct, type: string) => {
      const { code, names } = withAliases(struct);
      hasAliases ||= names !== undefined;
      return names ? code + aliasMethods(type, names) : code;
    })
    .replace(DISCRIMINATOR_PROBE, (_, probe: string) => {
      const { code, names } = withAliases(probe);
      hasAliases ||= names !== undefined;
      return code + (names ? `unmarshalAliased(data, &probe, ${names})` : 'json.Unmarshal(data, &probe)');
    });
  return hasAliases ? mended + HELPERS : mended;
}
