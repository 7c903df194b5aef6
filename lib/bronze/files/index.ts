export { limits } from './limits.js';
export { matchesSource } from './match.js';
export { type FileRequest, type FileRows, readSourceFile } from './read.js';
export { type FileScan, scanFile } from './scan.js';
export { type FileReader, withReader } from './thread.js';
