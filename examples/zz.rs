use synth::*;
fn main() {
    let only = std::env::var("ONLY").ok();
    let files: Vec<_> = std::env::args().skip(1).map(|p| COptions::new().path(p)).collect();
    let t = std::time::Instant::now();
    let code = CodeBase::read(&files, 2, || {});
    eprintln!("read {:?} {} loops", t.elapsed(), code.loops().len());
    for u in code.unreadable() {
        println!("ERR {u:?}");
    }
    let next = std::sync::atomic::AtomicUsize::new(0);
    std::thread::scope(|s| {
        for _ in 0..2 {
            s.spawn(|| {
                while let Some(l) =
                    code.loops().get(next.fetch_add(1, std::sync::atomic::Ordering::Relaxed))
                {
                    if only.as_ref().is_some_and(|o| *o != l.line.to_string())
                        || std::env::var("MOD")
                            .is_ok_and(|m| l.line % m.parse::<u32>().unwrap() != 0)
                    {
                        continue;
                    }
                    let t = std::time::Instant::now();
                    let j =
                        code.judge(l, &Options::new().timeout(std::time::Duration::from_secs(10)));
                    println!(
                        "{}:{} {} {}ms {} [{}]",
                        l.file.display(),
                        l.line,
                        j.verdict(),
                        t.elapsed().as_millis(),
                        j.describe(),
                        l.function
                    );
                }
            });
        }
    });
}
