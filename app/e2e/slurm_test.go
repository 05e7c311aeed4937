//go:build linux && slow

package e2e

import (
	"crypto/rand"
	"fmt"
	"maps"
	"net"
	"os"
	"os/user"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

// One node with one processor. A job of the partition "urgent" pre-empts any other.
const slurmConfig = `ClusterName=backdraft
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller}
SlurmdPort={node}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={dir}/munge.socket,cred_expire=5
StateSaveLocation={dir}/state
SlurmdSpoolDir={dir}/spool
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
ReturnToService=2
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=1
PartitionName=usual Nodes=node Default=YES PriorityTier=1
PartitionName=urgent Nodes=node PriorityTier=2
`

// startSlurm runs a cluster of the test's own, with its own key, socket and ports, until the test ends.
// It returns the controller.
func (d *desk) startSlurm() *process {
	dir, err := os.MkdirTemp("", "slurm") // short, since a socket's path must be
	d.must(err)
	d.Cleanup(func() { d.must(os.RemoveAll(dir)) })
	me, err := user.Current()
	d.must(err)
	host, err := os.Hostname()
	d.must(err)
	host, _, _ = strings.Cut(host, ".")
	ports := d.freePorts(2)
	config := strings.NewReplacer("{host}", host, "{user}", me.Username, "{dir}", dir, "{controller}", ports[0], "{node}", ports[1]).Replace(slurmConfig)
	d.must(os.WriteFile(dir+"/slurm.conf", []byte(config), 0o600))
	d.must(os.WriteFile(dir+"/munge.key", []byte(rand.Text()+rand.Text()), 0o600))
	d.must(os.Mkdir(dir+"/spool", 0o700))
	d.env = append(d.env, "SLURM_CONF="+dir+"/slurm.conf")

	daemon := func(program string, args ...string) *process {
		p := d.launch(program, args...)
		d.Cleanup(func() {
			_ = p.cmd.Process.Signal(syscall.SIGTERM) // What is slow to end is killed by launch's own cleanup.
			select {
			case <-p.ended:
			case <-time.After(10 * time.Second):
			}
			if d.Failed() {
				d.Logf("%s:\n%s", program, &p.log)
			}
		})
		return p
	}
	daemon("munged", "--foreground", "--force", "--socket="+dir+"/munge.socket", "--key-file="+dir+"/munge.key",
		"--pid-file="+dir+"/munge.pid", "--seed-file="+dir+"/munge.seed").until("its socket", func() bool {
		_, err := os.Stat(dir + "/munge.socket")
		return err == nil
	})
	controller := daemon("slurmctld", "-D", "-i").untilSaid("Running as primary controller")
	daemon("slurmd", "-D", "-N", "node").until("an idle node", func() bool { return strings.Contains(d.ask("sinfo", "--format=%T"), "idle\n") })
	d.Cleanup(func() {
		d.launch("scancel", "--user="+me.Username).exits(0)
		d.drain(controller)
	})
	return controller
}

func (d *desk) freePorts(count int) (ports []string) {
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		d.must(err)
		defer func() { d.must(listener.Close()) }()
		ports = append(ports, fmt.Sprint(listener.Addr().(*net.TCPAddr).Port))
	}
	return ports
}

// ask runs one of Slurm's clients, and leaves the controller a moment's peace.
func (d *desk) ask(program string, args ...string) string {
	d.Helper()
	time.Sleep(200 * time.Millisecond)
	return d.launch(program, append(args, "--noheader")...).exits(0).out.String()
}

func (d *desk) drain(controller *process) {
	d.Helper()
	controller.until("an empty queue", func() bool { return d.ask("squeue") == "" })
}

func TestSlowSlurmSolvesASweepAndResumesAPreemptedTask(t *testing.T) {
	d := newDesk(t)
	controller := d.startSlurm()
	const out = "Ada's 100%j"
	const first = out + "/solve.seed=1"
	d.write("endless.toml", strings.Replace(shot, "iterations = 3", "iterations = 100000", 1))
	sweep := "sweep endless.toml --slurm --sbatch=--time=10 --over solve.seed=1,2" + strings.Replace(long, "--set solve.iterations=100000", "", 1) + "--out"
	d.run(0, sweep, out).says("submitted")
	d.wantStatuses(out, "waiting", "waiting")
	d.run(0, sweep, out).says("still at work")

	logs := func() (text string) {
		for _, log := range d.contents(filepath.Join(out, "slurm")) {
			text += log
		}
		return text
	}
	controller.until("an improvement", func() bool { return improvement.MatchString(logs()) })
	// The urgent job holds the node until the test has seen what the pre-empted task left.
	d.launch("sbatch", "--partition=urgent", "--output=urgent.log", "--wrap=touch seized; while [ -e seized ]; do sleep 0.1; done").exits(0)
	controller.untilWritten("seized")
	stopped := d.report(first, "stopped")
	d.wantStatuses(out, "stopped", "waiting")

	// Each task reads the scene as it starts, so this gives them an end.
	d.write("endless.toml", strings.Replace(shot, "iterations = 3", fmt.Sprint("iterations = ", len(stopped.Iterations)+2), 1))
	d.must(os.Remove(d.path("seized")))
	d.drain(controller)
	d.wantStatuses(out, "done", "done")
	d.followsOn(d.report(first, "done"), stopped)

	if d.run(0, sweep, out).says("0 to solve"); d.ask("squeue") != "" {
		t.Error("finished work was submitted again")
	}
	before := d.contents(first)
	d.run(1, sweep, out, "--fields=wind", "--sbatch=--partition=none").says("partition")
	if !maps.Equal(d.contents(first), before) {
		t.Error("a submission that was refused changed finished work")
	}
}
