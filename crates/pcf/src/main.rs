#![forbid(unsafe_code)]

#[global_allocator]
static ALLOCATOR: pcf_vm::Allocator = pcf_vm::Allocator(pcf::cli::out_of_memory);

fn main() -> std::process::ExitCode {
    pcf::cli::main()
}
