//! Reads the database into a plan.

use std::ops::Range;

use fopl_base::Span;
use fopl_check::{Database, File, Judgment, Place, Scope, Totality};
use fopl_core::script::Reference;
use fopl_core::{Definition, Local, Site, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::reach::{Reach, keeps_invariant, symbols};
use super::{Depth, Job, JobId, Needs, Plan, Work};
use crate::Kind;

pub(crate) struct Planner<'d> {
    db: &'d Database,
    session: &'d [File],
    plan: Plan,
    /// The statements of each file that has been read, in their turns.
    tables: FxHashMap<File, Range<usize>>,
    classes: FxHashMap<Symbol, JobId>,
}

/// An assumption or a theorem in scope.
struct Candidate {
    id: JobId,
    /// It bears on every goal, if only because a counterexample must respect it.
    is_binding: bool,
}

impl<'d> Planner<'d> {
    pub fn new(db: &'d Database, session: &'d [File]) -> Self {
        Self {
            db,
            session,
            plan: Plan::default(),
            tables: FxHashMap::default(),
            classes: FxHashMap::default(),
        }
    }

    pub fn add_file(&mut self, file: File, depth: Depth) {
        let mut targets = if depth == Depth::Everything { self.table(file) } else { Vec::new() };
        for obligation in self.db.obligations(file) {
            let (span, work) =
                (obligation.diagnostic.span.clone(), Work::Totality(Some(obligation.diagnostic)));
            targets.push(self.push(Job::new(Some(file), usize::MAX, obligation.symbol, span, work)));
        }
        targets.sort_by_key(|&id| self.plan.job(id).span.start);
        self.plan.targets.extend(targets);
    }

    pub fn add_question(&mut self, scope: Scope, params: Vec<Local>, judgment: Judgment) {
        let offset = scope.offset.unwrap_or(usize::MAX);
        let table = scope.file.map(|file| self.table(file)).unwrap_or_default();
        let earlier = table.iter().map(|&id| self.plan.job(id)).filter(|job| job.span.start < offset);
        let rank = earlier.map(|job| job.rank + 1).max().unwrap_or(0);
        let name = Symbol::new("<question>", None, "question");
        let id =
            self.push(Job::new(scope.file, rank, name, offset..offset, Work::Question { params, judgment }));
        self.plan.targets.push(id);
    }

    pub fn finish(mut self) -> Plan {
        let mut pending = self.plan.targets.clone();
        while let Some(id) = pending.pop() {
            if self.plan.job(id).needs.is_none() {
                self.db.unwind_if_cancelled();
                let needs = self.needs(id);
                pending.extend(needs.jobs.iter().chain(&needs.witnesses).chain(&needs.totality));
                self.plan.jobs[id.0].needs = Some(needs);
                self.locate_steps(id);
            }
        }
        self.note_totality();
        self.plan
    }

    fn push(&mut self, job: Job) -> JobId {
        self.plan.jobs.push(job);
        JobId(self.plan.jobs.len() - 1)
    }

    fn place(&self, site: Site) -> Option<(File, Span)> {
        if let Place::File(file, span) = self.db.place(site)? { Some((file, span)) } else { None }
    }

    fn table(&mut self, file: File) -> Vec<JobId> {
        if !self.tables.contains_key(&file) {
            let statements = self.db.statements(file).into_iter();
            let mut entries: Vec<_> =
                statements.filter_map(|it| Some((it.symbol, it.site, Work::of(it.kind)?))).collect();
            // A class has its turn after its own theorems, so that its axioms may use them.
            for at in 1..entries.len() {
                let ((class, _, work), (next, ..)) = (&entries[at - 1], &entries[at]);
                if work.kind() == Kind::Class && next.owner() == Some(class.name()) {
                    entries.swap(at - 1, at);
                }
            }
            let start = self.plan.jobs.len();
            for (rank, (name, site, work)) in entries.into_iter().enumerate() {
                if work.kind() == Kind::Class {
                    self.classes.insert(name.clone(), JobId(start + rank));
                }
                let span = self.place(site).map_or(0..0, |(_, span)| span);
                self.push(Job::new(Some(file), rank, name, span, work));
            }
            self.tables.insert(file, start..self.plan.jobs.len());
        }
        self.tables[&file].clone().map(JobId).collect()
    }

    /// The statements that a job can see, oldest first.
    fn visible(&mut self, id: JobId) -> Vec<Candidate> {
        let job = self.plan.job(id);
        let (Some(file), rank, start) = (job.file, job.rank, job.span.start) else { return Vec::new() };
        let own = match self.session.iter().position(|&other| other == file) {
            Some(at) => self.session[..=at].to_vec(),
            None => vec![file],
        };
        let mut seen: FxHashSet<File> = own.iter().copied().collect();
        let imports =
            own.iter().flat_map(|&file| self.db.imports(file)).filter(|&import| seen.insert(import));
        let mut found = Vec::new();
        for source in imports.chain(own.iter().copied()).collect::<Vec<_>>() {
            let (is_own, mut may_assume) = (own.contains(&source), false);
            for id in self.table(source) {
                let other = self.plan.job(id);
                let (is_visible, is_binding) = match other.kind() {
                    Kind::Assumption => {
                        may_assume = true;
                        (is_own && (source != file || other.span.start < start), true)
                    }
                    // An imported theorem brings the assumptions that it rests on.
                    Kind::Theorem => (source != file || other.rank < rank, may_assume && !is_own),
                    Kind::Class => (source != file || other.rank < rank, false),
                    Kind::Assert | Kind::Totality => (false, false),
                };
                found.extend(is_visible.then_some(Candidate { id, is_binding }));
            }
        }
        found
    }

    /// Adds what a job names to the program. It fails with a definition that has an error.
    fn load(&mut self, id: JobId) -> Result<(), Symbol> {
        let Plan { program, jobs, .. } = &mut self.plan;
        if jobs[id.0].roots.iter().all(|root| program.get(root).is_some()) {
            return Ok(());
        }
        self.db.extend_program(program, jobs[id.0].roots.iter().cloned()).map_err(|broken| broken.0)
    }

    fn needs(&mut self, id: JobId) -> Needs {
        if let Err(broken) = self.load(id) {
            return Needs { broken: Some(broken), ..Needs::default() };
        }
        let job = self.plan.job(id);
        if !job.needs_proof() {
            return Needs::default();
        }
        let mut reach = Reach::of(&self.plan.program, job.roots.clone());
        let visible = self.visible(id);
        let mut jobs = self.relevant_lemmas(id, &visible, &mut reach);
        jobs.extend(self.classes_reached(&reach).into_iter().filter(|&class| class != id));
        let mut witnesses = self.witnesses(id, &visible, &reach);
        witnesses.retain(|class| !jobs.contains(class));
        let totality =
            reach.symbols().iter().filter_map(|symbol| self.imported_totality(id, symbol)).collect();
        Needs { jobs, witnesses, totality, broken: None }
    }

    /// A job for a doubtful function of another file, whose totality may rest on lemmas that only that file sees.
    fn imported_totality(&mut self, user: JobId, name: &Symbol) -> Option<JobId> {
        let (module, user) = (&**name.module(), self.plan.job(user));
        if module == Symbol::PRELUDE || module == &**user.name.module() {
            return None;
        }
        if let Some(&known) = self.plan.totality_jobs.get(name) {
            return Some(known);
        }
        self.plan.program.function(name)?;
        let file = self.db.file_of(name).filter(|&file| Some(file) != user.file)?;
        // In a cycle of imports, two such jobs could wait for each other.
        (!self.db.is_in_import_cycle(file)).then_some(())?;
        matches!(self.db.totality(name)?, Totality::Doubtful(_)).then_some(())?;
        // At the start of its file it sees no assumption.
        let id = self.push(Job::new(Some(file), usize::MAX, name.clone(), 0..0, Work::Totality(None)));
        self.plan.totality_jobs.insert(name.clone(), id);
        Some(id)
    }

    /// The lemmas that could match in a goal, or in what other such lemmas make of it. `reach` grows by theirs.
    fn relevant_lemmas(&mut self, id: JobId, visible: &[Candidate], reach: &mut Reach) -> Vec<JobId> {
        let job = self.plan.job(id);
        let wants_theorems = job.kind() != Kind::Assumption;
        let subject = (job.kind() == Kind::Totality && !keeps_invariant(&self.plan.program, &job.name))
            .then(|| job.name.clone());
        let references = job.work.mentions().references.into_iter();
        let named: Vec<Symbol> = references
            .filter_map(|it| if let Reference::Theorem(name) = it { Some(name.clone()) } else { None })
            .collect();
        let mut chosen = vec![false; visible.len()];
        loop {
            let known = reach.symbols().len();
            for (candidate, chosen) in visible.iter().zip(&mut chosen).filter(|(_, chosen)| !**chosen) {
                let lemma = self.plan.job(candidate.id);
                *chosen = match lemma.kind() {
                    // What is proved about a function mostly rests on its totality, and not the other way round.
                    Kind::Theorem if subject.as_ref().is_some_and(|name| lemma.roots.contains(name)) => false,
                    Kind::Theorem if wants_theorems && lemma.work.claim().is_some() => {
                        let is_general = || lemma.trigger.is_universal() && self.has_types(lemma, reach);
                        candidate.is_binding
                            || named.contains(&lemma.name)
                            || lemma.trigger.fires(reach)
                            || is_general()
                    }
                    kind => kind == Kind::Assumption,
                };
                if *chosen && self.load(candidate.id).is_ok() {
                    let claim = self.plan.job(candidate.id).work.claim();
                    reach.extend(&self.plan.program, symbols(claim.into_iter().flat_map(|it| it.terms())));
                }
            }
            if reach.symbols().len() == known {
                return visible
                    .iter()
                    .zip(chosen)
                    .filter(|(_, chosen)| *chosen)
                    .map(|(it, _)| it.id)
                    .collect();
            }
        }
    }

    /// Whether a goal reaches the types of a lemma's parameters.
    fn has_types(&self, lemma: &Job, reach: &Reach) -> bool {
        let params = lemma.work.claim().into_iter().flat_map(|claim| &claim.params);
        let is_prelude = |symbol: &Symbol| &**symbol.module() == Symbol::PRELUDE;
        symbols(params.map(|param| &param.ty))
            .iter()
            .all(|symbol| is_prelude(symbol) || reach.contains(symbol))
    }

    fn classes_reached(&mut self, reach: &Reach) -> Vec<JobId> {
        let mut found = Vec::new();
        for symbol in reach.symbols() {
            if self.plan.program.class(symbol).is_some_and(|class| !class.implements.is_empty()) {
                if let Some(file) = self.db.file_of(symbol).filter(|file| !self.tables.contains_key(file)) {
                    self.table(file);
                }
                found.extend(self.classes.get(symbol));
            }
        }
        found
    }

    /// The classes in scope that implement a type of which the goal has an unknown object.
    fn witnesses(&mut self, id: JobId, visible: &[Candidate], reach: &Reach) -> Vec<JobId> {
        let (job, program) = (self.plan.job(id), &self.plan.program);
        if !matches!(job.kind(), Kind::Theorem | Kind::Assert) {
            return Vec::new();
        }
        let unknowns = reach.symbols().iter().filter_map(|symbol| Some(&program.unknown(symbol)?.ty));
        let mut wanted = [job.roots.clone(), symbols(unknowns)].concat();
        wanted.retain(|symbol| program.spec(symbol).is_some() && !symbol.is_prelude("EQ"));
        if wanted.is_empty() {
            return Vec::new();
        }
        let implements_wanted = |id: &JobId| {
            let Work::Class(class) = &self.plan.jobs[id.0].work else { return false };
            let (types, program) = (class.types.iter().map(|(ty, _)| ty), &mut self.plan.program);
            self.db.extend_program(program, symbols(types.clone())).is_ok()
                && types
                    .flat_map(|ty| program.ancestors(ty))
                    .any(|ancestor| ancestor.head().symbol().is_some_and(|spec| wanted.contains(spec)))
        };
        visible.iter().map(|candidate| candidate.id).filter(implements_wanted).collect()
    }

    fn locate_steps(&mut self, id: JobId) {
        for site in self.plan.job(id).work.mentions().sites() {
            if let Some(place) = self.place(site) {
                self.plan.places.insert(site, place);
            }
        }
    }

    fn note_totality(&mut self) {
        let Plan { program, obligations, partial_members, jobs, targets, .. } = &mut self.plan;
        let mut modules = FxHashSet::default();
        for (symbol, definition) in program.iter() {
            let is_own =
                matches!(definition, Definition::Function(_)) && &**symbol.module() != Symbol::PRELUDE;
            if is_own && modules.insert(symbol.module()) {
                let found = self.db.file_of(symbol).map(|file| self.db.obligations(file)).unwrap_or_default();
                obligations.extend(found.into_iter().map(|obligation| obligation.symbol));
            }
        }
        let classes = targets.iter().map(|id| &jobs[id.0]).filter(|job| job.kind() == Kind::Class);
        let members = classes.filter_map(|job| program.class(&job.name)).flat_map(|class| &class.members);
        for member in members.filter_map(|(_, head)| head.symbol()) {
            if matches!(self.db.totality(member), Some(Totality::Partial(_))) {
                partial_members.insert(member.clone());
            }
        }
    }
}
