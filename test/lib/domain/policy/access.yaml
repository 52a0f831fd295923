# Who may do what in this org.
version: 2
access:
  groups:
    writers:
      name: Rédaction
      description: Writes the handbook
    on-call:
      members: []
  roles:
    editor:
      scope: org
      permissions:
        - orgdocs:read
        - orgdocs:write
        - envdb:read
    auditor:
      scope: org
      description: Reads the audit log
      permissions: [audit:read]
  bindings:
    - subject: { type: group, id: writers }
      roles: [editor]
      scope:
        orgdocs:
          allow_prefixes: ["/handbook/**"]
          read_only_prefixes: ["/legal/"]
        envdb: { schemas: ["wiki"] }
    - subject: { type: group, id: on-call }
      roles: [auditor]
