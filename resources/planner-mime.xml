<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-planner-plan+json">
    <comment>Planner project</comment>
    <sub-class-of type="application/json"/>
    <icon name="planner"/>
    <glob pattern="*.plan.json" weight="60"/>
  </mime-type>
</mime-info>
