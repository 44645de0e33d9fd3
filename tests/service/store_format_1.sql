-- A dump of jobs.sqlite as structcheck 0.1.0 wrote it. Every later version must open it: do not edit.
BEGIN TRANSACTION;
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, type TEXT NOT NULL, name TEXT NOT NULL,
    status TEXT NOT NULL, verdict TEXT, mass_kg REAL, utilization REAL,
    message TEXT NOT NULL DEFAULT '', submitted TEXT NOT NULL, started TEXT, finished TEXT
);
INSERT INTO "jobs" VALUES(1,'563fee901466edd0','verify','Träger','done','pass',1.25,0.5,'Every check is met.','2026-12-20T04:44:48.710+00:00','2026-12-20T04:44:48.713+00:00','2026-12-20T04:44:48.714+00:00');
INSERT INTO "jobs" VALUES(2,'f02d1b572cc671ae','optimize','Crashed','error',NULL,NULL,NULL,'the worker process crashed (Killed)','2026-12-20T04:44:48.717+00:00','2026-12-20T04:44:48.718+00:00','2026-12-20T04:44:48.719+00:00');
INSERT INTO "jobs" VALUES(3,'94ddbf588b46349d','verify','Canceled','canceled',NULL,NULL,NULL,'','2026-12-20T04:44:48.719+00:00',NULL,'2026-12-20T04:44:48.720+00:00');
INSERT INTO "jobs" VALUES(4,'1e7cef17b9e0543e','batch','Cut short','running',NULL,NULL,NULL,'','2026-12-20T04:44:48.720+00:00','2026-12-20T04:44:48.729+00:00',NULL);
INSERT INTO "jobs" VALUES(5,'936cd38beeeee2c6','verify','Waiting','queued',NULL,NULL,NULL,'','2026-12-20T04:44:48.733+00:00',NULL,NULL);
CREATE TABLE uploads (
    job TEXT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    field TEXT NOT NULL, name TEXT NOT NULL, content BLOB NOT NULL, UNIQUE (job, name)
);
INSERT INTO "uploads" VALUES('563fee901466edd0','case','arm.toml',X'6B696E64203D2022706C617465220A');
INSERT INTO "uploads" VALUES('f02d1b572cc671ae','case','arm.toml',X'6B696E64203D2022706C617465220A');
INSERT INTO "uploads" VALUES('94ddbf588b46349d','case','arm.toml',X'6B696E64203D2022706C617465220A');
INSERT INTO "uploads" VALUES('1e7cef17b9e0543e','case','arm.toml',X'6B696E64203D2022706C617465220A');
INSERT INTO "uploads" VALUES('1e7cef17b9e0543e','files','arm.dxf',X'00FF');
INSERT INTO "uploads" VALUES('1e7cef17b9e0543e','variants','v.csv',X'6E616D650A');
INSERT INTO "uploads" VALUES('936cd38beeeee2c6','case','arm.toml',X'6B696E64203D2022706C617465220A');
CREATE INDEX jobs_by_status ON jobs (status, number);
COMMIT;
PRAGMA user_version = 1;
