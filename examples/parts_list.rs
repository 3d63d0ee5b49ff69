//! Prints what to order for the assemblies in a file.
//!
//! `cargo run --example parts_list test-data/trailer.stp`

use part21::arm::AssemblyTree;
use part21::printable;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = part21::open(std::env::args_os().nth(1).ok_or("usage: parts_list FILE")?)?;
    for line in AssemblyTree::new(&model)?.parts_list()? {
        let product = line.node().product();
        println!(
            "{:>8}  {}  {}",
            line.quantity(),
            printable(product.id()),
            printable(product.name())
        );
    }
    Ok(())
}
