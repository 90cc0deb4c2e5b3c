CREATE TABLE "content_chunks" (
	"key" text COLLATE "C" NOT NULL,
	"start" bigint NOT NULL,
	"bytes" "bytea" NOT NULL,
	CONSTRAINT "content_chunks_key_start_pk" PRIMARY KEY("key","start")
);
--> statement-breakpoint
CREATE TABLE "contents" (
	"key" text COLLATE "C" PRIMARY KEY NOT NULL,
	"size" bigint,
	"written_at" timestamp (3) with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "content_chunks" ADD CONSTRAINT "content_chunks_key_contents_key_fk" FOREIGN KEY ("key") REFERENCES "public"."contents"("key") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "contents_unfinished" ON "contents" USING btree ("key") WHERE "contents"."size" is null;