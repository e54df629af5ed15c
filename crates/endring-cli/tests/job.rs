//! Jobs, as a user runs them: in shards, killed, damaged, out of space, and stored long ago.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_endring");
const SMALL: &str = "classpoly -20003 --mod 2^255-19";
const TWO_STAGES: &str = "cm --prime 1029167 --disc -971 --algorithm 2 --subgroup-order 5";
/// Over a thousand primes, so that a run can be caught part-way.
const LONG: &str = "classpoly -6423467 --method crt --mod 2^255-19";

fn succeed(command: &mut Command) -> String {
    let done = command.output().unwrap();
    assert!(
        done.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&done.stderr)
    );
    String::from_utf8(done.stdout).unwrap()
}

/// The message of a refusal with this status.
fn refusal(done: Output, status: i32) -> String {
    let message = String::from_utf8(done.stderr).unwrap();
    assert_eq!(
        (done.status.code(), done.stdout.len()),
        (Some(status), 0),
        "{message}"
    );
    message
}

fn direct(line: &str) -> String {
    succeed(Command::new(PROGRAM).args(line.split(' ')))
}

struct Job {
    scratch: TempDir,
    path: PathBuf,
}

impl Job {
    fn empty(name: &str) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        Self {
            path: scratch.path().join(name),
            scratch,
        }
    }

    fn plan(shards: usize, line: &str) -> Self {
        let job = Self::empty("job");
        job.ok(&format!("plan --shards {shards} -- {line}"));
        job
    }

    fn command(&self, line: &str) -> Command {
        let (mut command, mut words) = (Command::new(PROGRAM), line.split(' '));
        command
            .args(["job", words.next().unwrap()])
            .arg(&self.path)
            .args(words);
        command
    }

    fn ok(&self, line: &str) -> String {
        succeed(&mut self.command(line))
    }

    fn refused(&self, line: &str, status: i32) -> String {
        refusal(self.command(line).output().unwrap(), status)
    }

    fn status(&self) -> Value {
        serde_json::from_str(&self.ok("status --json")).unwrap()
    }

    fn done(&self) -> u64 {
        self.status()["shards"]
            .as_array()
            .unwrap()
            .iter()
            .map(|shard| shard["done"].as_u64().unwrap())
            .sum()
    }

    fn shard(&self, index: usize) -> PathBuf {
        self.path.join(format!("stage1-shard{index:05}.sums"))
    }

    /// Starts a run, and returns once it has saved `saves` checkpoints.
    fn start(&self, options: &str, saves: usize) -> Child {
        use std::io::{BufRead, BufReader};
        let mut child = self
            .command(&format!("run --verbose --threads 1 {options}"))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let lines = BufReader::new(child.stderr.as_mut().unwrap()).lines();
        lines
            .filter(|line| line.as_ref().unwrap().ends_with("saved"))
            .take(saves)
            .for_each(drop);
        child
    }
}

#[test]
fn merged_output_is_the_direct_runs() {
    let lines = [
        SMALL,
        "classpoly -3",
        "classpoly -4319 --format magma",
        "classpoly -20015 --invariant weber --json",
        "classpoly -20015 --invariant auto --method crt --mod 1000 --json",
        "classpoly -5032 --invariant w2w7e2 --method crt --seed 7 --json",
        TWO_STAGES,
        "cm --prime 1029167 --disc -971 --algorithm 1 --json",
        "cm --prime 263 --disc -971 --algorithm 2 --seed 3",
        "cm --prime 1029167 --disc -971 --algorithm tower --subgroup-order 1",
        "cm --prime 1029167 --disc -971 --algorithm standard --format sage",
        "cm --prime 2^127-1 --disc -3",
        "cm --prime 1019 --order 1020",
    ];
    for line in lines {
        let expected = direct(line);
        for shards in [1, 3, 16] {
            let job = Job::plan(shards, line);
            job.ok("run");
            assert_eq!(job.ok("merge"), expected, "{line} in {shards} shards");
        }
    }
}

#[test]
fn shards_run_in_any_order_twice_and_twice_at_once() {
    let job = Job::plan(3, LONG);
    let twins = [0, 1].map(|_| job.command("run --shard 2 --interval 0").spawn().unwrap());
    for line in [
        "run --shard 1 --threads 3",
        "run --shard 1",
        "run --shard 0 --seed 5",
    ] {
        job.ok(line);
    }
    for mut twin in twins {
        assert!(twin.wait().unwrap().success());
    }
    assert_eq!(job.ok("merge"), direct(LONG));
}

#[test]
fn the_second_stage_follows_a_merge_or_an_idle_run() {
    for advance_by_merge in [false, true] {
        let job = Job::plan(2, TWO_STAGES);
        let round = || ["run --shard 0", "run --shard 1"].map(|line| job.ok(line));
        round();
        assert_eq!(
            (&job.status()["stage"], &job.status()["finished"]),
            (&1.into(), &false.into())
        );
        if advance_by_merge {
            assert!(job.refused("merge", 2).contains("stage 2"));
        }
        round();
        assert_eq!(job.status()["finished"], true);
        assert_eq!(job.ok("merge"), direct(TWO_STAGES));
    }
}

#[test]
fn kills_at_seeded_moments_lose_no_saved_work() {
    let job = Job::plan(3, LONG);
    let (mut state, mut done, mut kills) = (2026_u64, 0, 0);
    while job.status()["finished"] == false {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        let mut child = job.start("--interval 0", (state >> 60) as usize);
        std::thread::sleep(Duration::from_micros((state >> 32) % 4000));
        child.kill().unwrap();
        kills += usize::from(!child.wait().unwrap().success());
        assert!(job.done() >= done && !job.ok("status").contains("unusable"));
        done = job.done();
    }
    assert!(kills >= 3, "only {kills} runs were caught");
    assert_eq!(job.ok("merge"), direct(LONG));
}

/// The names of the job's files that end in `.sums` and are not empty.
fn sums(job: &Job) -> Vec<String> {
    let entries = fs::read_dir(&job.path).unwrap().map(Result::unwrap);
    let full = entries.filter(|entry| entry.metadata().is_ok_and(|metadata| metadata.len() > 0));
    let mut names: Vec<_> = full
        .map(|entry| entry.file_name().into_string().unwrap())
        .collect();
    names.retain(|name| name.ends_with(".sums"));
    names.sort();
    names
}

#[test]
fn shards_fold_under_kills_and_rival_tasks() {
    let job = Job::empty("job");
    job.ok(&format!("plan --shards 200 --fold always -- {LONG}"));
    let (mut state, mut done, mut kills) = (1728_u64, 0, 0);
    while job.status()["finished"] == false {
        state = state
            .wrapping_mul(6364136223846793005)
            .wrapping_add(1442695040888963407);
        let rival = job
            .command("run --threads 1 --shard 1 --stride 2")
            .spawn()
            .unwrap();
        let own = job.start("--interval 0", 4 + (state >> 59) as usize);
        // Without its lock a fold must still be safe.
        drop(fs::remove_file(job.path.join("stage1.lock")));
        std::thread::sleep(Duration::from_micros((state >> 32) % 8000));
        for mut child in [own, rival] {
            child.kill().unwrap();
            let status = child.wait().unwrap();
            assert!(status.code().is_none_or(|code| code == 0));
            kills += usize::from(!status.success());
        }
        assert!(job.done() >= done && !job.ok("status").contains("unusable"));
        assert!(sums(&job).len() < 24, "{:?}", sums(&job));
        done = job.done();
    }
    assert!(kills >= 3, "only {kills} runs were caught");
    assert_eq!(job.ok("merge"), direct(LONG));
}

#[test]
fn a_damaged_fold_costs_only_its_last_shards() {
    for line in [SMALL, TWO_STAGES] {
        let job = Job::empty("job");
        job.ok(&format!("plan --shards 14 --fold always -- {line}"));
        job.ok("run --shard 0 --stride 1");
        let kept = ["fold00002", "fold00003", "shard00012", "shard00013"];
        assert_eq!(sums(&job), kept.map(|name| format!("stage1-{name}.sums")));
        assert!(job.ok("status").contains("finished: 14 (0-13)"));

        let newest = job.path.join("stage1-fold00003.sums");
        let mut bytes = fs::read(&newest).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        fs::write(&newest, bytes).unwrap();
        assert!(
            job.refused("merge", 2)
                .contains("fold00003.sums is cut short or corrupt")
        );
        job.ok("run --shard 13");
        assert!(job.ok("status").contains("missing: 4 (8-11)"));
        job.ok("run");
        assert_eq!(job.ok("merge"), direct(line));
    }
}

#[test]
fn a_plan_states_its_needs_and_folds_or_refuses_what_is_large() {
    let (job, line) = (Job::empty("job"), "classpoly -20003 --mod 2^3000000");
    let status = |options: &str| -> Value {
        serde_json::from_str(&Job::empty("job").ok(&format!("plan --json {options} -- {line}")))
            .unwrap()
    };
    let (kept, folded) = (status("--shards 10"), status("--shards 1000"));
    assert_eq!([&kept["folds"], &folded["folds"]], [false, true]);
    let bytes = |status: &Value, key: &str| status[key].as_u64().unwrap();
    assert!(bytes(&folded, "disk_bytes") < bytes(&kept, "disk_bytes"));
    assert!(bytes(&kept, "memory_bytes") > bytes(&kept, "disk_bytes_per_task"));
    let terabytes =
        "plan --shards 100000 --fold never --max-memory 1T -- classpoly -23519868 --mod 2^3000000";
    assert!(job.refused(terabytes, 3).contains("--fold always") && !job.path.exists());
}

#[test]
fn a_signal_saves_and_a_full_disk_keeps_the_checkpoint() {
    let job = Job::plan(1, "classpoly -94079472 --method crt --mod 2^255-19");
    for signal in ["TERM", "INT"] {
        let child = job.start("--interval 0", 1);
        succeed(Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]));
        let message = refusal(child.wait_with_output().unwrap(), 1);
        assert!(
            message.contains(&format!("saved at {} of", job.done())),
            "{message}"
        );
    }
    let before = job.status();
    let mut limited = Command::new("sh");
    limited
        .args([
            "-c",
            "ulimit -f 1; exec \"$0\" job run \"$1\" --interval 0",
            PROGRAM,
        ])
        .arg(&job.path);
    assert!(refusal(limited.output().unwrap(), 1).contains("cannot write"));
    assert_eq!(job.status(), before);
    assert_eq!(before["shards"][0]["state"], "started");
    assert_eq!(fs::read_dir(&job.path).unwrap().count(), 2);
}

#[test]
fn damaged_shards_are_named_never_merged_and_computed_again() {
    let (job, other) = (
        Job::plan(7, SMALL),
        Job::plan(7, &format!("{SMALL} --seed 1")),
    );
    job.ok("run");
    other.ok("run");
    let edit = |index: usize, change: fn(&mut Vec<u8>)| {
        let mut bytes = fs::read(job.shard(index)).unwrap();
        change(&mut bytes);
        fs::write(job.shard(index), bytes).unwrap();
    };
    fs::remove_file(job.shard(0)).unwrap();
    edit(1, |bytes| bytes.truncate(bytes.len() - 8));
    edit(2, |bytes| bytes[300] ^= 1);
    fs::copy(other.shard(3), job.shard(3)).unwrap();
    fs::copy(job.shard(6), job.shard(4)).unwrap();
    edit(5, Vec::clear);
    let message = job.refused("merge", 2);
    let causes = [
        "missing",
        "checksum",
        "checksum",
        "another plan",
        "holds shard 6",
        "cut short",
    ];
    assert_eq!(message.lines().count(), 1 + causes.len());
    for ((index, cause), line) in causes.iter().enumerate().zip(message.lines().skip(1)) {
        assert!(
            line.starts_with(&format!("  shard {index} ")) && line.contains(cause),
            "{line}"
        );
    }
    job.ok("run");
    assert!(job.shard(3).with_extension("sums.bad1").exists());
    assert_eq!(job.ok("merge"), direct(SMALL));

    // A later format is not ours to set aside.
    edit(0, |bytes| bytes["endring shard ".len()] = b'2');
    assert!(job.refused("run", 2).contains("format 2"));
    let plan = job.path.join("stage1.plan");
    fs::write(
        &plan,
        fs::read_to_string(&plan)
            .unwrap()
            .replace("-20003", "-20011"),
    )
    .unwrap();
    assert!(
        job.refused("status", 2)
            .contains("stage1.plan is cut short or corrupt")
    );
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let job = Job::empty("job");
    for (line, status, cause) in [
        ("status", 2, "holds no job"),
        ("plan -- identify x", 2, "classpoly or cm"),
        ("plan -- classpoly -5", 2, "discriminant"),
        ("plan -- classpoly -23 --method analytic", 2, "CRT engine"),
        ("plan -- classpoly -23 --format dot", 2, "dot"),
        ("plan -- classpoly -23 -o file", 2, "job merge"),
        ("plan --shards 0 -- classpoly -23", 2, "at least one"),
        ("plan --shards 100001 -- classpoly -23", 3, "100000"),
        (
            "plan --max-memory 1M -- classpoly -23519868 --method crt",
            3,
            "memory",
        ),
    ] {
        let message = job.refused(line, status);
        assert!(
            message.contains(cause) && !job.path.exists(),
            "{line}: {message}"
        );
    }
    job.ok("plan --shards 2 -- classpoly -23");
    job.ok("plan --shards 2 -- endring classpoly -23");
    assert!(
        job.refused("plan -- classpoly -31", 2)
            .contains("another job")
    );
    assert!(job.refused("run --shard 2", 2).contains("from 0 to 1"));
}

/// A stand-in for `sbatch` runs each script at once, so this tests the quoting and the chain.
/// `cargo xtask slurm` tests the real one.
/// Submits to stand-ins for a Slurm whose arrays hold three tasks, and returns what sbatch was given.
fn submit(job: &Job, options: &str, dry_run: bool) -> String {
    let sbatch = r#"#!/bin/sh
printf '%s\n' "$@" >> calls; cat > script; tasks=0
for word; do
  case $word in
    --array=*) list=${word#*=}; list=${list%\%*}
      tasks=$(for range in $(echo "$list" | tr , ' '); do seq "${range%-*}" "${range#*-}"; done) ;;
    --quiet) exit 0 ;;
  esac
done
for task in $tasks; do
  [ "$task" -lt 3 ] && SLURM_ARRAY_TASK_ID=$task sh script >&2 || exit 1
done
echo '42;far'
"#;
    let scontrol = "#!/bin/sh\necho 'MaxArraySize            = 3'\n";
    let home = job.scratch.path();
    for (name, text) in [("sbatch", sbatch), ("scontrol", scontrol)] {
        fs::write(home.join("stand-in"), text).unwrap();
        // A file that this process has open for writing cannot be run by another thread's child.
        succeed(
            Command::new("cp")
                .args(["stand-in", name])
                .current_dir(home),
        );
        fs::set_permissions(home.join(name), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", home.display(), std::env::var("PATH").unwrap());
    let run = |command: &mut Command| succeed(command.current_dir(home).env("PATH", &path));
    if dry_run {
        let files = || fs::read_dir(&job.path).unwrap().count();
        let before = files();
        let script = run(&mut job.command(&format!("submit --dry-run {options}")));
        assert_eq!(files(), before);
        run(Command::new("sh").args(["-c", &script]));
    } else {
        let printed = run(&mut job.command(&format!("submit {options}")));
        assert!(printed.ends_with("merge: Slurm job 42 on cluster far\n"));
    }
    fs::read_to_string(home.join("calls")).unwrap()
}

#[test]
fn submitted_scripts_keep_paths_and_options_as_text() {
    for dry_run in [false, true] {
        let job = Job::empty("it's \"a\" $(touch made) `touch made` %a\nEND\n*");
        job.ok(&format!("plan --shards 2 -- {TWO_STAGES}"));
        let calls = submit(&job, "-- --comment=$(touch${IFS}made);'", dry_run);
        assert_eq!(
            fs::read_to_string(job.path.join("result.txt")).unwrap(),
            direct(TWO_STAGES)
        );
        assert_eq!(calls.matches("--comment=$(touch${IFS}made);'\n").count(), 4);
        let follows = "--dependency=afterok:42\n--clusters=far\n";
        assert_eq!(calls.matches(follows).count(), 3);
        assert!(!job.scratch.path().join("made").exists());
    }
}

#[test]
fn more_shards_than_an_array_holds_are_dealt_to_its_tasks() {
    for dry_run in [false, true] {
        let job = Job::plan(8, SMALL);
        job.ok("run --shard 1 --stride 3");
        assert!(job.ok("status").contains("finished: 3 (1, 4, 7)\n"));
        let calls = submit(&job, "--throttle 2 -- --quiet", dry_run);
        assert!(calls.contains("--array=0,2%2\n"), "{calls}");
        assert_eq!(
            fs::read_to_string(job.path.join("result.txt")).unwrap(),
            direct(SMALL)
        );
    }
}

#[test]
fn many_shards_are_summed_up() {
    let job = Job::empty("job");
    let printed = job.ok(&format!("plan --shards 10000 -- {SMALL}"));
    assert!(printed.ends_with("\nmissing: 10000 (0-9999)\n") && printed.lines().count() == 4);
    assert_eq!(job.ok("status --verbose").lines().count(), 10_002);
}

#[test]
fn stored_jobs_can_still_be_finished() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures");
    let folders: Vec<_> = ["jobs", "folded-jobs"]
        .into_iter()
        .flat_map(|name| fs::read_dir(fixtures.join(name)).unwrap())
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_dir())
        .collect();
    assert!(!folders.is_empty());
    for folder in folders {
        let job = Job::empty("job");
        fs::create_dir(&job.path).unwrap();
        for file in fs::read_dir(&folder).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), job.path.join(file.file_name())).unwrap();
        }
        let status = job.ok("status");
        assert!(
            ["finished: ", "started: ", "missing: "]
                .iter()
                .all(|state| status.contains(state)),
            "{status}"
        );
        job.ok("run");
        assert_eq!(
            job.ok("merge"),
            fs::read_to_string(folder.join("expected.txt")).unwrap(),
            "{folder:?}"
        );
    }
}
