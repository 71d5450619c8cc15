declare module 'swagger2openapi' {
  type Json = import('../json/value.js').Json;
  const upgrader: { convertObj(swagger: Json, options: object): Promise<{ openapi: Json }> };
  export default upgrader;
}
