<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <WriterProxy name="IsoIndexWriter" class="vtkIsoIndexWriter" label="IsoIndex Writer"
                 supports_parallel="1">
      <Documentation short_help="Write an index directory."
                     long_help="Write all time steps of a dataset into an index directory.">
        Writes a grid or a mesh, with its blocks and fields, at all time steps and without loss,
        into an index directory for Indexed Contour. An index of that name is replaced once the new
        one is complete. Any other file or directory of that name is left alone.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <!-- The writer itself refuses what it cannot index, and says what to do instead. -->
          <DataType value="vtkDataSet"/>
          <DataType value="vtkCompositeDataSet"/>
          <DataType value="vtkHyperTreeGrid"/>
        </DataTypeDomain>
        <InputArrayDomain name="arrays" attribute_type="any-except-field" optional="1"/>
        <Documentation>The data to index, or the reader of an index.</Documentation>
      </InputProperty>

      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1"
                            panel_visibility="never">
        <Documentation>The directory to write. Its name should end in .isoindex.</Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="Fields" command="AddField" clean_command="ClearFields" panel_widget="field_list"
                            repeat_command="1" number_of_elements_per_command="1">
        <ArrayListDomain name="array_list" input_domain_name="arrays">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <!-- The domain would choose the current step's fields, and miss those of later steps. -->
          <NoDefault/>
        </Hints>
        <Documentation>The fields to store. In a script, an empty list means all.</Documentation>
      </StringVectorProperty>


      <StringVectorProperty name="Derive" command="AddDerived" clean_command="ClearDerived" panel_widget="field_list"
                            repeat_command="1" number_of_elements_per_command="1">
        <StringListDomain name="list">
          <String value="q-criterion"/>
          <String value="vorticity"/>
          <String value="divergence"/>
        </StringListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          Fields to compute from the velocity while it is read: Q Criterion, Vorticity and Divergence.
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="Velocity" command="AddVelocity" clean_command="ClearVelocity"
                            repeat_command="1" number_of_elements_per_command="1">
        <ArrayListDomain name="array_list" input_domain_name="arrays">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Hints>
          <NoDefault/>
        </Hints>
        <Documentation>
          The vector to derive fields from, or three scalars. By default the active vectors, or the
          only vector.
        </Documentation>
      </StringVectorProperty>

      <StringVectorProperty name="Steps" command="SetSteps" number_of_elements="1" default_values="">
        <Documentation>
          The steps to write, as a Python slice such as 0:100:10. If it is empty, all are written.
        </Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Structure" command="SetStructure" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry text="Auto" value="0"/>
          <Entry text="IntervalTree" value="1"/>
          <Entry text="TimeTree" value="2"/>
          <Entry text="TBON" value="3"/>
          <Entry text="PTOT" value="4"/>
        </EnumerationDomain>
        <Documentation>
          The search structure that finds the meta-cells which a surface crosses. All give the same
          surface. Auto chooses the T-BON.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="CollapseThreshold" command="SetCollapseThreshold"
                            number_of_elements="1" default_values="-1" panel_visibility="advanced">
        <Documentation>
          For the time tree: how much a meta-cell's least and greatest value may change in sum, in
          the field's units, and still be stored once. -1 scales it to each field.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="SubdivisionThreshold" command="SetSubdivisionThreshold"
                         number_of_elements="1" default_values="8" panel_visibility="advanced">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>
          For the T-BON and the PTOT of a mesh: a node with more meta-cells than this is subdivided.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="MetaCellSize" command="SetMetaCellSize" number_of_elements="1"
                         default_values="0">
        <IntRangeDomain name="range" min="0" max="128"/>
        <Documentation>
          The cells along each side of a meta-cell, the unit that is read from disk. One of a mesh
          has about the cube of this. Smaller ones follow the surface more closely and make the
          index larger. 0 chooses for each grid.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Compression" command="SetCompression" number_of_elements="1"
                         default_values="3">
        <EnumerationDomain name="enum">
          <Entry text="None" value="0"/>
          <Entry text="LZ4" value="1"/>
          <Entry text="Zstd" value="2"/>
          <Entry text="Packed" value="3"/>
        </EnumerationDomain>
        <Documentation>
          All choices are lossless. Packed is the quickest to write and to read. LZ4 suits values that
          repeat, such as labels. Zstd is the smallest and the slowest.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="MemoryLimit" command="SetMemoryLimit" number_of_elements="1"
                         default_values="512">
        <IntRangeDomain name="range" min="1"/>
        <Documentation>
          The memory, in MiB, that the build may add, with the slabs that it pulls from upstream.
          A source that cannot deliver slabs holds one step or one piece on top of that.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Append" command="SetAppend" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Add only the steps that the index lacks, with the settings that it was built with. This
          also resumes a build that was interrupted.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="AddFields" command="SetAddFields" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Add the chosen or derived fields to the steps that the index has, and rewrite nothing else.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="WeldBlocks" command="SetWeldBlocks" number_of_elements="1"
                         default_values="0" animateable="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Store all blocks as one dataset, whose surfaces have no seam. Images that tile a grid become
          that grid, and other blocks one mesh. The blocks' names are not kept.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="FillValue" command="AddFillValue" clean_command="ClearFillValues"
                            repeat_command="1" number_of_elements="0"
                            number_of_elements_per_command="1" animateable="0">
        <Documentation>
          Values that stand for missing data, such as -9999 or 1e20. They are stored as NaN in all
          fields, so they make no surface and do not count in a range.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Fill Values">
        <Property name="FillValue"/>
      </PropertyGroup>

      <StringVectorProperty name="SourceFiles" command="AddSourceFile"
        clean_command="ClearSourceFiles" repeat_command="1" number_of_elements_per_command="1"
        panel_visibility="never">
        <Documentation>
          The files that were opened, for a reader that does not tell them. The index records them,
          so that isoindex info can say when they have changed.
        </Documentation>
      </StringVectorProperty>

      <Property name="Write" command="Write" panel_visibility="never">
        <Documentation>
          Writes the index. Unlike SaveData, this does not load a whole step first.
        </Documentation>
      </Property>

      <Hints>
        <UseDocumentationForLabels/>
        <Property name="Input" show="0"/>
        <Property name="FileName" show="0"/>
        <WriterFactory extensions="isoindex" file_description="IsoIndex Directory"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
