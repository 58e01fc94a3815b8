/** The `level` of each kind of diagnostic that the wrapper adds. Cargo stores them and replays them for a fresh unit. */
export const WRAPPER_LEVELS = {
  /** An error of the run that had no cap on lints. */
  denied: 'ultrarust-denied',
  /** Clippy got to the end of a unit. The message is the plan's id, then `test` or `normal`. */
  checked: 'ultrarust-checked',
  /** The message is `test` or `normal`, then `file` or `variable`, then which. */
  read: 'ultrarust-read',
  crashed: 'ultrarust-crashed',
};

/** With this exit code the wrapper declines a unit that no requested crate needs. */
export const DECLINED = 86;

/**
 * The program that Cargo runs in place of rustc. It is Rust because every machine that can run this stage
 * can compile it, and on Windows a script cannot take a compiler's command line. It uses nothing newer than 1.75.
 */
export const WRAPPER_SOURCE = String.raw`
use std::path::{Path, PathBuf};
use std::process::{exit, Command, Output, Stdio};
use std::{env, fs, io::Write, time::Duration, time::UNIX_EPOCH};

type Fallible<T> = Result<T, Box<dyn std::error::Error>>;

fn main() {
    exit(run().unwrap_or_else(|error| {
        report("${WRAPPER_LEVELS.crashed}", &error.to_string());
        1
    }));
}

fn run() -> Fallible<i32> {
    let mut command: Vec<String> = env::args().skip(1).collect();
    if command[0] == "--expire-stamps" {
        return expire_stamps(Path::new(&command[1]));
    }
    // This is both of Cargo's wrappers, so for a workspace member it is named twice.
    let is_member = command.first() == env::var("RUSTC_WORKSPACE_WRAPPER").ok().as_ref();
    if is_member {
        command.remove(0);
    }
    let args = expand_argument_files(&command[1..]);
    // A build script that probes the compiler, or runs Cargo itself, must get the true answer.
    let is_unit = env::var_os("CARGO_CFG_TARGET_ARCH").is_none() && args.iter().any(|arg| arg.starts_with("--json="));
    let is_test = args.iter().any(|arg| arg == "--test") || values_of(&args, "--cfg").contains(&"test");
    if is_unit && !is_needed(is_member, is_test)? {
        return Ok(${DECLINED});
    }
    if is_unit && is_member {
        return lint(&command, &args, is_test);
    }
    command.splice(0..0, env::var("ULTRARUST_RUSTC_WRAPPER").ok());
    let status = Command::new(&command[0]).args(&command[1..]).status();
    let status = status.map_err(|error| format!("{} could not be run: {}", command[0], error))?;
    // Cargo caps the lints of every dependency but those on disk.
    if is_unit && !matches!(values_of(&args, "--cap-lints").last(), Some(&"allow")) {
        report_reads(&dep_info_path(&args)?, is_test);
    }
    status.code().ok_or_else(|| format!("{} ended with {}", command[0], status).into())
}

fn is_needed(is_member: bool, is_test: bool) -> Fallible<bool> {
    let declined = fs::read_to_string(env::var("ULTRARUST_DECLINED")?)?;
    let package = format!("{} {}", env::var("CARGO_PKG_NAME")?, env::var("CARGO_PKG_VERSION")?);
    let is_executable = is_member && (is_test || env::var_os("CARGO_BIN_NAME").is_some());
    Ok(!declined.lines().any(|line| match line.strip_prefix(&package) {
        Some(" all") => true,
        Some(" executables") => is_executable,
        _ => false,
    }))
}

fn lint(command: &[String], args: &[String], is_test: bool) -> Fallible<i32> {
    let package: String = env::var("CARGO_PKG_NAME")?.bytes().map(|byte| format!("{:02x}", byte)).collect();
    let variable = format!("ULTRARUST_PLAN_{}", package);
    let plan_id = env::var(&variable)?;
    let plan = Path::new(&env::var("ULTRARUST_PLANS")?).join(&plan_id);
    let lints = fs::read_to_string(plan.join("lints"))?;
    let dep_info = dep_info_path(args)?;
    let clippy = |is_capped: bool| -> Fallible<Output> {
        let _ = fs::remove_file(&dep_info);
        let mut clippy = Command::new("clippy-driver");
        clippy.args(if is_capped { capped_at_warn(command) } else { command.to_vec() });
        clippy.args(flags_to_enable(&lints, args, is_test));
        clippy.env("CLIPPY_CONF_DIR", &plan).env("RUSTC_ICE", "0").stdout(Stdio::inherit());
        Ok(clippy.output().map_err(|error| format!("clippy-driver could not be run: {}", error))?)
    };

    let is_silenced = values_of(args, "--cap-lints").first() == Some(&"allow");
    let wants_warnings = lints.lines().any(|line| line.ends_with(" warnings"));
    let mut output = clippy(is_silenced && wants_warnings)?;
    if output.status.code() == Some(1) {
        // That run told which lints are denied. A capped one leaves the output that dependents need.
        for line in String::from_utf8_lossy(&output.stderr).lines().filter(|line| line.contains(ERROR)) {
            eprintln!("{}", without_rendering(line).replacen(ERROR, r#""level":"${WRAPPER_LEVELS.denied}""#, 1));
        }
        output = clippy(true)?;
    }
    let stderr = String::from_utf8_lossy(&output.stderr);
    stderr.lines().for_each(|line| eprintln!("{}", without_rendering(line)));
    report_reads(&dep_info, is_test);
    if output.status.code() == Some(1) && stderr.contains(ERROR) {
        return Ok(1);
    }
    if !output.status.success() {
        let said: Vec<&str> = stderr.lines().filter(|line| !line.is_empty() && !line.starts_with('{')).take(2).collect();
        return Err(format!("clippy-driver ended with {} {}", output.status, said.join(" ")).trim().into());
    }

    record_inputs(&dep_info, &variable, &plan_id)?;
    report("${WRAPPER_LEVELS.checked}", &format!("{} {}", plan_id, if is_test { "test" } else { "normal" }));
    Ok(0)
}

const ERROR: &str = r#""level":"error""#;

/// The text for a terminal is a diagnostic's last and largest field, and nothing reads it.
fn without_rendering(line: &str) -> String {
    match line.rfind(r#","rendered":""#).filter(|_| line.ends_with(r#""}"#)) {
        Some(start) => format!(r#"{},"rendered":""}}"#, &line[..start]),
        None => line.to_string(),
    }
}

fn capped_at_warn(command: &[String]) -> Vec<String> {
    let is_cap = |index: usize| command[index].starts_with("--cap-lints") || index > 0 && command[index - 1] == "--cap-lints";
    let others = (0..command.len()).filter(|index| !is_cap(*index)).map(|index| command[index].clone());
    others.chain(["--cap-lints=warn".to_string()]).collect()
}

/// Tells Cargo that the unit is fresh only under this plan, and only while its stamp exists.
fn record_inputs(dep_info: &Path, variable: &str, plan_id: &str) -> Fallible<()> {
    let written = fs::read_to_string(dep_info).map_err(|_| "clippy-driver exited without checking anything")?;
    let stamp = Path::new(&env::var("ULTRARUST_STAMPS")?).join(dep_info.file_stem().unwrap_or_default());
    let mut file = fs::File::create(&stamp)?;
    for path in files_in(&written) {
        writeln!(file, "{}\t{}", identity(&path), path.display())?;
    }
    // An input that is newer than the start of the build would make the unit stale at once.
    file.set_modified(UNIX_EPOCH + Duration::from_secs(1_000_000_000))?;

    // Cargo would compare CLIPPY_CONF_DIR with its own environment, and never find the unit fresh.
    let kept: Vec<&str> = written.lines().filter(|line| !line.starts_with("# env-dep:CLIPPY_CONF_DIR")).collect();
    let with_stamp = kept.join("\n").replacen(": ", &format!(": {} ", stamp.to_string_lossy().replace(' ', "\\ ")), 1);
    Ok(fs::write(dep_info, format!("{}\n# env-dep:{}={}\n", with_stamp, variable, plan_id))?)
}

fn files_in(dep_info: &str) -> Vec<PathBuf> {
    let names = dep_info.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.strip_suffix(':'));
    names.map(|name| env::current_dir().unwrap_or_default().join(name.replace("\\ ", " "))).collect()
}

fn report_reads(dep_info: &Path, is_test: bool) {
    let written = fs::read_to_string(dep_info).unwrap_or_default();
    let mode = if is_test { "test" } else { "normal" };
    for path in files_in(&written) {
        report("${WRAPPER_LEVELS.read}", &format!("{} file {}", mode, path.display()));
    }
    for entry in written.lines().filter_map(|line| line.strip_prefix("# env-dep:")) {
        report("${WRAPPER_LEVELS.read}", &format!("{} variable {}", mode, entry.split('=').next().unwrap_or(entry)));
    }
}

/// Cargo notices only a file that is newer than its result, not one that was moved or unpacked into place.
fn expire_stamps(dir: &Path) -> Fallible<i32> {
    for entry in fs::read_dir(dir)? {
        let stamp = entry?.path();
        let is_same = |line: &str| line.split_once('\t').is_some_and(|(then, path)| then == identity(Path::new(path)));
        // Another run may have removed it.
        if !fs::read_to_string(&stamp).is_ok_and(|text| text.lines().all(is_same)) {
            fs::remove_file(&stamp).or_else(|error| if stamp.exists() { Err(error) } else { Ok(()) })?;
        }
    }
    Ok(0)
}

fn identity(path: &Path) -> String {
    let Ok(file) = fs::metadata(path) else { return "missing".to_string() };
    #[cfg(unix)]
    let changed = { use std::os::unix::fs::MetadataExt; (file.ctime(), file.ctime_nsec()) };
    #[cfg(not(unix))]
    let changed = file.created().ok();
    format!("{:?}", (file.len(), file.modified().ok(), changed))
}

/// Raises only the lints that would be allowed, since a later --warn would also lower a denied one.
/// Each line of the plan is: where it applies, the default level or "forced", the lint, its groups.
fn flags_to_enable(lints: &str, args: &[String], is_test: bool) -> Vec<String> {
    let given = level_flags(args);
    let mut flags = Vec::new();
    for line in lints.lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let last = given.iter().rev().find(|(_, name)| words[2..].contains(&name.as_str()));
        let applies = !is_test || words[0] == "everywhere";
        if applies && words[1] == "forced" {
            flags.push(format!("--force-warn={}", words[2]));
        } else if applies && last.map_or(words[1], |(level, _)| *level) == "allow" {
            flags.push(format!("--warn={}", words[2]));
        }
    }
    flags
}

fn level_flags(args: &[String]) -> Vec<(&'static str, String)> {
    let levels = [("allow", "-A"), ("warn", "-W"), ("deny", "-D"), ("forbid", "-F")];
    let mut given = Vec::new();
    for index in 0..args.len() {
        for (level, short) in levels {
            let name = value_at(args, index, &format!("--{}", level)).or_else(|| value_at(args, index, short));
            given.extend(name.map(|name| (level, name.replace('-', "_"))));
        }
    }
    given
}

fn dep_info_path(args: &[String]) -> Fallible<PathBuf> {
    let first = |flag| values_of(args, flag).first().copied().ok_or(format!("Cargo passed no {}", flag));
    let suffix = values_of(args, "-C").into_iter().find_map(|option| option.strip_prefix("extra-filename="));
    Ok(Path::new(first("--out-dir")?).join(format!("{}{}.d", first("--crate-name")?, suffix.unwrap_or(""))))
}

fn values_of<'a>(args: &'a [String], flag: &str) -> Vec<&'a str> {
    (0..args.len()).filter_map(|index| value_at(args, index, flag)).collect()
}

/// Reads "--flag value", "--flag=value", "-F value" and "-Fvalue".
fn value_at<'a>(args: &'a [String], index: usize, flag: &str) -> Option<&'a str> {
    match args[index].strip_prefix(flag)? {
        "" => args.get(index + 1).map(String::as_str),
        joined if flag.starts_with("--") => joined.strip_prefix('='),
        joined => Some(joined),
    }
}

/// Cargo moves a command line that is too long for the system into a file.
fn expand_argument_files(args: &[String]) -> Vec<String> {
    let expand = |arg: &String| match arg.strip_prefix('@').and_then(|path| fs::read_to_string(path).ok()) {
        Some(text) => text.lines().map(String::from).collect(),
        None => vec![arg.clone()],
    };
    args.iter().flat_map(expand).collect()
}

fn report(level: &str, message: &str) {
    let message = message.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " ");
    eprintln!(r#"{{"message":"{}","code":null,"level":"{}","spans":[],"children":[],"rendered":""}}"#, message, level);
}
`;
