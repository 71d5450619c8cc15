export { assertMigrations, type MigratingDecoder, type MigrationOptions, type TriedVersion } from './assert.js';
