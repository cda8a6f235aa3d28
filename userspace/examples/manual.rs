// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Writes the man pages and the shell completions below a `share` folder, for a package.

use clap_complete::Shell;
use std::{fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let share = std::env::args_os().nth(1).map(PathBuf::from);
    let share = share.ok_or_else(|| io::Error::other("name the share folder to write to"))?;
    let folder = |name| fs::create_dir_all(share.join(name)).map(|()| share.join(name));

    clap_mangen::generate_to(panelcheck::__command(), folder("man/man1")?)?;
    for (shell, place) in [
        (Shell::Bash, "bash-completion/completions"),
        (Shell::Zsh, "zsh/vendor-completions"),
        (Shell::Fish, "fish/vendor_completions.d"),
    ] {
        clap_complete::generate_to(
            shell,
            &mut panelcheck::__command(),
            "panelcheck",
            folder(place)?,
        )?;
    }
    Ok(())
}
