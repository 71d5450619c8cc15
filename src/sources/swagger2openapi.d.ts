declare module 'swagger2openapi' {
  type Json = import('../document/json.js').Json;
  const upgrader: { convertObj(swagger: Json, options: object): Promise<{ openapi: Json }> };
  export default upgrader;
}
