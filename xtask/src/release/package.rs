//! The Python package of a release: its tests, and the Parquet parts that it writes on Dask.

use std::io;

use super::source::Release;
use crate::python::Environment;
use crate::steps::run;

fn with_todays_package() -> io::Result<Environment> {
    let environment = Environment::prepare()?;
    environment.install_package().map(|()| environment)
}

pub fn run_tests(release: &Release) -> io::Result<()> {
    let mut pytest = with_todays_package()?.pytest();
    run("its tests, on today's package", pytest.arg("--quiet").current_dir(&release.source))
}

pub fn resume_parts(release: &Release) -> io::Result<()> {
    let environment = with_todays_package()?;
    let wheels = environment
        .build_wheel(&release.home.join("wheels"), |maturin| release.build_with(maturin))?;
    let (package, folder) = (release.scratch("package")?, release.scratch("parts")?);
    run(
        "installing it apart",
        environment.pip_install().arg("--target").arg(&package).args(wheels),
    )?;
    let script = |step: &str| {
        let mut command = environment.tool("python", "crates/netfreq-py/tests/stored_parts.py");
        command.arg(step).arg(&folder);
        command
    };
    run("writing parts", script("write").env("PYTHONPATH", package))?;
    run("resuming them with today's package", &mut script("resume"))
}
