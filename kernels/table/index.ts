// Turns rows of text into the columns of a Parquet row group. lib/bronze/parquet/kernel.ts is its other side.
export { takeCopyRow } from './copy';
export {
  encodeDictionary,
  encodePlain,
  entryCount,
  indexesAt,
  markPresent,
  presentAt,
  setShape,
  shapeNow,
} from './encode';
export { clear, endRow, isFull, linesAt, reserve, rowCount, setCell, setUp, windowAt } from './group';
export { addHeader } from './headers';
export { filteredCount, nextLine, setColumn, setDelimited, setFixed, setPosition, startFile, takeRows } from './rows';
export { decodedAt, decodedEnd, decodeWindows1252, encodedAt, lettersSeen, setCharacter } from './windows-1252';
export { setYears } from './years';
