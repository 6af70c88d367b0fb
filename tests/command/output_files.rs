use crate::{command, feed, text};
use std::fs;

#[test]
fn a_file_is_replaced_only_on_success() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str, input: &str| {
        feed(command(arguments).current_dir(&folder), input.as_bytes()).status.code()
    };
    let long = text("generate --count 20000", "");
    for (subcommand, name) in
        [("snap", "out.txt"), ("snap", "out.bin"), ("triangulate", "out.mesh")]
    {
        fs::write(folder.path().join(name), "precious").unwrap();
        assert_eq!(
            run(&format!("{subcommand} --from geo -o {name}"), &format!("{long}91 0\n")),
            Some(1)
        );
        assert_eq!(fs::read(folder.path().join(name)).unwrap(), b"precious");
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 3);
    assert_eq!(run("snap --from geo -o absent/out.txt", "0 0\n"), Some(1));

    fs::write(folder.path().join("both.txt"), "90 0\n").unwrap();
    assert_eq!(run("snap both.txt --from geo -o both.txt", ""), Some(0));
    assert_eq!(fs::read(folder.path().join("both.txt")).unwrap(), b"0 0 1\n");
    assert_eq!(run("snap --from geo -o packed.BIN.gz", "90 0\n"), Some(0));
    let packed = fs::read(folder.path().join("packed.BIN.gz")).unwrap();
    assert!(packed.starts_with(b"\x1f\x8b") && text("snap", packed) == "0 0 1\n");
}

#[cfg(target_os = "linux")]
#[test]
fn links_permissions_and_devices_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    assert!(feed(command("snap --from geo -o").arg(&link), b"90 0\n").status.success());
    assert!(link.is_symlink() && fs::read(&file).unwrap() == b"0 0 1\n");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    crate::refused("snap --from geo -o /dev/full", "90 0\n", 1, "/dev/full");
}
