//! Writes a module's JavaScript glue, as `wasm-bindgen --target web` would. In the workspace it
//! always has the crate's own version of wasm-bindgen, and it builds in a fraction of the time.

use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: ratsphere-bindgen MODULE FOLDER".into());
    };
    let mut bindgen = Bindgen::new();
    bindgen
        .input_path(module)
        .out_name("ratsphere")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(false);
    Ok(bindgen.remove_producers_section(true).generate(folder)?)
}
