
/**
 * Loads the WebAssembly module: by default the file beside this one, or else from a URL, a
 * response, bytes or a compiled module. The `/manual` entries need it before any other call.
 * Elsewhere the import has loaded the module already, and this does nothing.
 */
export function init(source?: InitInput | Promise<InitInput>): Promise<void>;
