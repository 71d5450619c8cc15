import { childPointer } from '../../json/pointer.js';
import { type DataCheck, DataFault } from '../../support/data-checks.js';
import { InputError } from '../../support/errors.js';
import { type ParsedFile, placeIn } from './parsed-file.js';

export function checkDataFile<Value>(file: ParsedFile, shape: DataCheck<Value>, code: string, remedy: string): Value {
  try {
    return shape(file.value);
  } catch (fault) {
    if (!(fault instanceof DataFault)) throw fault;
    throw new InputError(code, `${placeIn(file, childPointer('', ...fault.path))}: ${fault.describe()}`, { remedy });
  }
}
