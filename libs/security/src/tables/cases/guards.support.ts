/** Each guard, beside its near misses. */
export const GUARD_CASES: Record<string, string> = {
  'calls that make a file name': String.raw`
    use axum::extract::Path as Segment;
    use base64::{engine::general_purpose::{STANDARD, URL_SAFE_NO_PAD}, Engine};
    use std::path::Path;
    async fn names(Segment(name): Segment<String>) {
        let root = Path::new("/srv");
        root.join(Path::new(&name).file_name()?);
        root.join(Path::new(&name).file_stem()?); //~ path high
        root.join(format!("{}.png", Path::new(&name).file_stem()?.to_str()?));
        let media: mime::Mime = name.parse()?;
        root.join(format!("upload.{}", media.subtype()));
        root.join(format!("upload.{}", media.essence_str())); //~ path high
        root.join(sanitize_filename::sanitize(&name));
        root.join(filenamify::filenamify(&name));
        root.join(safe_path::scoped_resolve(root, &name)?);
        root.join(secure_filename(&name));
        root.join(sanitize_path(&name));
        root.join(sanitize(&name));
        root.join(slug::slugify(&name));
        root.join(hex::encode(&name));
        root.join(faster_hex::hex_string(name.as_bytes()));
        root.join(name.encode_hex::<String>());
        root.join(URL_SAFE_NO_PAD.encode(&name));
        root.join(STANDARD.encode(&name)); //~ path high
        root.join(urlencoding::encode(&name).as_ref()); //~ path high
        root.join(format!("page-{}", urlencoding::encode(&name)));
        root.join(name.replace(['/', '\\', '.'], "_"));
        root.join(name.replace('/', "_").replace("..", "_"));
        root.join(name.rsplit('/').next()?.replace("..", ""));
        root.join(name.replace('/', "_")); //~ path high
        root.join(name.replace("../", "")); //~ path high
        root.join(name.replace("..", "")); //~ path high
        root.join(name.replace("..", "").trim_start_matches('/'));
        root.join(name.replace("..", "").strip_prefix('/')?); //~ path high
        root.join(name.replace("..", "").trim_start_matches("/static/")); //~ path high
        root.join(Path::new(&name.replace("..", "")).strip_prefix("/")?);
    }
    fn of_unknown_type() { Path::new("/srv").join(current().file_name()?); }`,

  'tests of a path': String.raw`
    use axum::extract::Path as Segment;
    use std::{fs::remove_dir_all as remove, path::Path};
    async fn tests(Segment(name): Segment<String>) {
        let path = Path::new(&name);
        if !name.contains("..") && !name.starts_with('/') { remove(&name); }
        if !name.contains("..") && !path.is_absolute() { remove(path); }
        if !name.contains("..") && path.is_relative() { remove(path); }
        if !name.contains(['/', '\\', '.']) { remove(&name); }
        if !name.contains('/') && !name.starts_with('.') { remove(&name); }
        if !name.contains('/') && name != ".." { remove(&name); }
        if !name.contains('/') { remove(format!("/srv/{name}.d")); }
        if !name.contains('/') { remove(format!("/srv/{name}/cache")); } //~ path high
        if !name.contains("..") { remove(&name); } //~ path high
        if !name.contains("../") && !name.starts_with('/') { remove(&name); } //~ path high
        if !name.contains("./") { remove(&name); } //~ path high
        if !name.starts_with('.') && !name.starts_with('/') { remove(&name); } //~ path high
        if !name.chars().any(|c| matches!(c, '/' | '.')) { remove(&name); }
        if name != "." && name != "/" { remove(&name); } //~ path high
        if sanitize_filename::is_sanitized(&name) { remove(&name); }
    }
    async fn decoded_after_the_test(Segment(name): Segment<String>) {
        if name.contains("..") || name.contains('/') { return; }
        remove(urlencoding::decode(&name)?.as_ref()); //~ path high
        remove(percent_encoding::percent_decode_str(&name).decode_utf8()?.as_ref()); //~ path high
        remove(String::from_utf8(hex::decode(&name)?)?); //~ path high
        remove(shellexpand::tilde(&name).as_ref()); //~ path high
    }
    async fn prefixes(Segment(name): Segment<String>) {
        let real = Path::new(&name).canonicalize()?;
        if real.starts_with("/srv/files") { remove(&real); }
        if real.to_string_lossy().starts_with("/srv/files/") { remove(&real); }
        if real.to_string_lossy().starts_with("/srv/files") { remove(&real); } //~ path high
        let cleaned = path_clean::clean(&name);
        if cleaned.starts_with("/srv/files") { remove(&cleaned); }
        let absolute = std::path::absolute(&name)?;
        if absolute.starts_with("/srv/files") { remove(&absolute); } //~ path high
    }`,

  'quoting for a shell': String.raw`
    use axum::extract::Path;
    use std::process::Command;
    use subprocess::Exec;
    async fn scripts(Path(name): Path<String>) {
        Exec::shell(format!("ls {}", shell_escape::unix::escape(name.clone().into())));
        Exec::shell(format!("ls {}", shlex::try_quote(&name)?));
        Exec::shell(format!("ls {}", shell_words::quote(&name)));
        Exec::shell(format!("ls {}", shell_quote::Bash::quote(&name)));
        Exec::shell(format!("ls {}", shell_escape_word(&name)));
        Exec::shell(format!("ls '{}'", name.replace('\'', r"'\''")));
        Exec::shell(format!("ls '{}'", name.replace('\'', "\\'"))); //~ command high
        Exec::shell(format!("ls {}", base64::encode(&name)));
        Exec::shell(format!("ls {}", shlex::split(&name)?.join(" "))); //~ command high
        Exec::shell(format!("ls {}", snailquote::unescape(&name)?)); //~ command medium
        Exec::shell(format!("ls {}", quote_identifier(&name))); //~ command medium
        if !name.starts_with('-') { Command::new("ls").arg(&name); }
    }`,

  'quoting for SQL': String.raw`
    use axum::extract::Path;
    use sqlx::query;
    async fn statements(Path(name): Path<String>) {
        query(&format!("DROP TABLE {}", pg_escape::quote_identifier(&name)));
        query(&format!("SELECT {}", postgres_protocol::escape::escape_literal(&name)));
        query(&format!("SELECT '{}'", name.replace('\'', "''")));
        query(&format!("SELECT '{}'", name.replace('\'', "\\'"))); //~ sql high
        query(&format!("SELECT '{}'", escape(&name)));
        query(&format!("SELECT '{}'", escape_sql(&name)));
        query(&format!("SELECT '{}'", escape_html(&name))); //~ sql medium
        query(&format!("SELECT '{}'", escape_like_pattern(&name))); //~ sql medium
        query(&format!("SELECT '{}'", sanitize_file_name(&name))); //~ sql medium
        query(&format!("SELECT '{}'", shell_quote(&name))); //~ sql medium
        query(&format!("SELECT '{}'", sanitize_filename::sanitize(&name))); //~ sql medium
    }`,

  'allow-lists and validators': `
    use axum::extract::Path;
    use regex::Regex;
    use std::{collections::HashMap, process::Command, sync::LazyLock};
    static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new("^[a-z]+$").unwrap());
    static LETTERS: LazyLock<Regex> = LazyLock::new(|| Regex::new("[a-z]+").unwrap());
    async fn tools(Path(name): Path<String>, known: &HashMap<String, u32>) {
        if ["ls", "df"].contains(&name.as_str()) { Command::new(&name); }
        if known.get(&name).is_some() { Command::new(&name); }
        if name.bytes().all(|byte| byte.is_ascii_alphanumeric()) { Command::new(&name); }
        if name.is_ascii() { Command::new(&name); } //~ command high
        if name.chars().any(char::is_alphanumeric) { Command::new(&name); } //~ command high
        if Regex::new(r"^[a-z]+$")?.is_match(&name) { Command::new(&name); }
        if Regex::new(r"[a-z]+")?.is_match(&name) { Command::new(&name); } //~ command high
        if Regex::new(r"^[a-z]+")?.is_match(&name) { Command::new(&name); } //~ command high
        if !Regex::new("[^a-z]")?.is_match(&name) { Command::new(&name); }
        if WORD.is_match(&name) { Command::new(&name); }
        if LETTERS.is_match(&name) { Command::new(&name); } //~ command high
        if uuid::Uuid::parse_str(&name).is_ok() { Command::new(&name); }
        if is_valid_tool(&name) { Command::new(&name); }
        if !has_illegal_characters(&name) { Command::new(&name); }
        if is_not_allowed(&name) { Command::new(&name); } //~ command high
        if check_permission(&name) { Command::new(&name); } //~ command high
        if ensure_dir(&name).is_ok() { Command::new(&name); } //~ command high
    }`,
};
